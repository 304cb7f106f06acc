// Offering styles to LAMMPS. The wheel lacks lammpsplugin.h, so its descriptor is declared here.
#pragma once

#include "fix.h"
#include "lammps.h"
#include "pair.h"

namespace crowd {

class Registry {
 public:
  // The three arguments of lammpsplugin_init().
  Registry(void *lammps, void *handle, void *register_function)
      : lmp(static_cast<LAMMPS_NS::LAMMPS *>(lammps)), handle(handle),
        offer(reinterpret_cast<Offer>(register_function))
  {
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
