# A batch is a share of the runs that the study still lacks. Each lands in runs/ as soon as it ends.
rule simulate:
    output:
        studies.path(".work/{batch}.done"),
    wildcard_constraints:
        study=studies.constraint,
    threads: lambda wildcards: studies.ranks(wildcards)
    resources:
        **studies.resources,
    shell:
        "{studies.job} simulate {output:q}"


# Stands in for the batches when a study has changed but lacks no run.
rule renew:
    localrule: True
    output:
        touch(studies.path(".work/{call}.renew")),
    wildcard_constraints:
        study=studies.constraint,
