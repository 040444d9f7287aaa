"""Run a sweep on a SLURM cluster, from a login node. It needs dask-jobqueue, and has not been tested."""

import subprocess

from dask_jobqueue import SLURMCluster

retire = ["--lifetime", "110m", "--lifetime-stagger", "4m"]  # before SLURM ends the job
with SLURMCluster(
    cores=16, processes=16, memory="32GB", walltime="02:00:00", interface="ib0", worker_extra_args=retire
) as cluster:
    cluster.adapt(minimum_jobs=4, maximum_jobs=4)  # which replaces workers that retire
    subprocess.run(["gossip", "sweep", "finite.yaml", "--scheduler", cluster.scheduler_address], check=True)
