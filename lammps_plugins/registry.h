// Offering styles to LAMMPS. The wheel lacks lammpsplugin.h, so its descriptor is declared here.
#pragma once

#include "exceptions.h"
#include "fix.h"
#include "lammps.h"
#include "library.h"
#include "pair.h"
#include "platform.h"

#include <cstdio>
#include <string>

namespace crowd {

class Registry {
 public:
  // The three arguments of lammpsplugin_init().
  Registry(void *lammps, void *handle, void *register_function)
      : lmp(static_cast<LAMMPS_NS::LAMMPS *>(lammps)), handle(handle),
        offer(reinterpret_cast<Offer>(register_function))
  {
    check_build();
  }

  template <class Style> void pair(const char *name, const char *purpose)
  {
    add("pair", name, purpose, reinterpret_cast<void *>(+[](LAMMPS_NS::LAMMPS *lmp) {
          return static_cast<LAMMPS_NS::Pair *>(new Style(lmp));
        }));
  }

  template <class Style> void fix(const char *name, const char *purpose)
  {
    add("fix", name, purpose,
        reinterpret_cast<void *>(+[](LAMMPS_NS::LAMMPS *lmp, int narg, char **arg) {
          return static_cast<LAMMPS_NS::Fix *>(new Style(lmp, narg, arg));
        }));
  }

 private:
  struct Descriptor {
    const char *version, *style, *name, *info, *author;
    void *creator, *handle;
  };
  using Offer = void (*)(Descriptor *, void *);

  // LAMMPS would load a plugin of any build, whose classes then read the wrong memory. So nothing
  // here touches a class of LAMMPS.
  void check_build() const
  {
#ifdef CROWD_LAMMPS_DATE
    require("LAMMPS", std::to_string(CROWD_LAMMPS_DATE), std::to_string(lammps_version(lmp)));
#endif
    require("atom ids of", std::to_string(sizeof(LAMMPS_NS::tagint)) + " bytes",
            std::to_string(lammps_extract_setting(lmp, "tagint")) + " bytes");
#if defined(MPI_STUBS)
    const std::string mpi = "MPI STUBS";
#elif defined(OPEN_MPI)
    const std::string mpi = "Open MPI";
#else
    const std::string mpi = "MPICH";
#endif
    // Intel MPI, MVAPICH and Cray's share the binary interface of MPICH.
    const std::string vendor = LAMMPS_NS::platform::mpi_vendor();
    require("the MPI", mpi, vendor == "MPI STUBS" || vendor == "Open MPI" ? vendor : "MPICH");
  }

  static void require(const std::string &what, const std::string &built, const std::string &found)
  {
    if (built == found) return;
    const std::string message = "ERROR: The plugin was built for " + what + " " + built +
                                ", but this LAMMPS has " + found +
                                ". Build it again, against this LAMMPS.";
    std::fprintf(stderr, "%s\n", message.c_str());
    throw LAMMPS_NS::LAMMPSException(message);
  }

  void add(const char *style, const char *name, const char *purpose, void *creator)
  {
    Descriptor descriptor{lmp->version, style, name, purpose, "crowdtools", creator, handle};
    offer(&descriptor, lmp);
  }

  LAMMPS_NS::LAMMPS *lmp;
  void *handle;
  Offer offer;
};

} // namespace crowd
