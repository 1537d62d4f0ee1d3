# For Snakemake 7. Plain sbatch, unlike --slurm, also works on a cluster without an accounting database.
# A job gets 256 MB beyond seqjoin's cap, for the Snakemake process that starts it.
cluster: >-
  mkdir -p slurm-logs &&
  sbatch --parsable --job-name=seqjoin-{rule} --output=slurm-logs/%x-%j.log
  --nodes=1 --cpus-per-task={threads} --mem=$(({resources.mem_mb} + 256))M
cluster-status: status.sh
cluster-cancel: scancel
jobs: 100
latency-wait: 60
keep-going: true
rerun-incomplete: true
