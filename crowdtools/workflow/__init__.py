"""What the rules of the Snakemake workflow do: plan, simulate, tabulate and report."""
