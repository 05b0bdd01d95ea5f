"""The pages that report on a schedule: workload and costs."""
