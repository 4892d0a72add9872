package main

import "slices"

// order is that of the printed table.
var order = []string{
	"dwt-long", "dwt-window", "packets", "cwt", "sos-1", "sos-8",
	"svc-train", "svr-train", "svc-predict", "mlp-train", "edf-read",
}

// workloads returns every package's workloads.
func workloads() []workload {
	all := slices.Concat(
		edfWorkloads(),
		featuresWorkloads(),
		mlpWorkloads(),
		svmWorkloads(),
		waveletWorkloads(),
	)
	slices.SortStableFunc(all, func(a, b workload) int {
		return slices.Index(order, a.name) - slices.Index(order, b.name)
	})
	return all
}
