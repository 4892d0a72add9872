package main

import "slices"

// workloads returns every package's workloads, in the order of the printed table.
func workloads() []workload {
	return slices.Concat(waveletWorkloads(), featuresWorkloads(), svmWorkloads(), mlpWorkloads(), edfWorkloads())
}
