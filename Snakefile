"""All bundled studies, into results/.

    snakemake --cores 32
    snakemake --cores 32 --config replicates=paper
    snakemake --cores 32 --config scenarios=a.yaml,b.yaml results=elsewhere
"""

from crowdtools.workflow.campaign import Campaign

campaign = Campaign.from_snakemake(workflow, config)


wildcard_constraints:
    study="[^/]+",


include: "workflows/rules/simulate.smk"
include: "workflows/rules/report.smk"


# Says where the reports are, and fails if any run did.
rule all:
    default_target: True
    localrule: True
    input:
        campaign.reports,
    shell:
        "{campaign.job} verdict {input:q}"
