rule tabulate:
    localrule: True
    input:
        plan=campaign.path(".work/plan.json"),
        batches=campaign.done_marks,
    output:
        campaign.path("runs.csv"),
        campaign.path("summary.csv"),
        campaign.path("tables/curves.csv"),
        campaign.path("study.json"),
    shell:
        "{campaign.job} tabulate {input.plan:q}"


rule report:
    localrule: True
    input:
        rules.tabulate.output,
    output:
        campaign.path("report.html"),
    shell:
        "{campaign.job} report {output:q}"


rule reports:
    localrule: True
    input:
        campaign.reports,
