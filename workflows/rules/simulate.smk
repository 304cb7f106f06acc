# A batch lists runs that the study still lacks. Each lands in runs/ as soon as it ends.
rule simulate:
    input:
        campaign.path(".work/{batch}.batch.json"),
    output:
        campaign.path(".work/{batch}.done"),
    threads: campaign.ranks
    shell:
        "{campaign.job} simulate {input:q}"
