"""The compiled search engine: tabu search for plain makespan shops, and annealing for everything else."""
