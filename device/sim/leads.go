package sim

// The channels that are not leads.
const (
	respLabel = "Resp"
	ecdLabel  = "ECD"
)

// A site says how much of everything one lead picks up.
type site struct {
	label       string
	own, muscle float64
	mix         [parts]float64
}

var sites = [...]site{
	// The mix is of: common, alpha, slow, lid, gaze, left and right pulse, hum.
	{"Fp1", 0.75, 1.2, [parts]float64{0.75, 0.3, 1, 1, -0.12, 0, 0, 1.3}},
	{"Fp2", 0.75, 1.2, [parts]float64{0.75, 0.3, 1, 0.97, 0.12, 0, 0, 1.2}},
	{"F7", 0.75, 1.5, [parts]float64{0.7, 0.3, 0.85, 0.35, -0.35, 0, 0, 1}},
	{"F8", 0.75, 1.5, [parts]float64{0.7, 0.3, 0.85, 0.35, 0.35, 0, 0, 1.1}},
	{"C3", 0.6, 0.7, [parts]float64{0.7, 0.45, 1, 0.1, 0, 1, 0, 0.8}},
	{"Cz", 0.6, 0.5, [parts]float64{0.8, 0.5, 1.15, 0.11, 0, 0, 0, 0.7}},
	{"C4", 0.6, 0.7, [parts]float64{0.7, 0.45, 1, 0.1, 0, 0, 1, 0.9}},
	{"P7", 0.75, 1, [parts]float64{0.6, 0.65, 0.65, 0.03, -0.03, 0, 0, 1}},
	{"P8", 0.75, 1, [parts]float64{0.6, 0.72, 0.65, 0.03, 0.03, 0, 0, 0.9}},
	{"O1", 0.8, 0.8, [parts]float64{0.6, 0.92, 0.6, 0.02, 0, 0, 0, 1.1}},
	{"O2", 0.8, 0.8, [parts]float64{0.6, 1, 0.6, 0.02, 0, 0, 0, 1}},
	{"Fpz-Cz", 0.75, 0.8, [parts]float64{0.2, -0.2, 1, 0.8, 0, 0, 0, 0.4}},
	{"Pz-Oz", 0.55, 0.5, [parts]float64{0.15, -0.6, 0.55, 0.02, 0, 0, 0, 0.3}},
	{"VEOG", 0.7, 1.2, [parts]float64{0.25, 0.08, 0.3, 1.8, 0, 0, 0, 0.6}},
	{"HEOG", 0.6, 1.2, [parts]float64{0.1, 0, 0.1, 0.04, 1, 0, 0, 0.6}},
}

func channelLabels() []string {
	var labels []string
	for _, s := range sites {
		labels = append(labels, s.label)
	}
	return append(labels, respLabel, ecdLabel)
}

// A lead is a site with the state of its own noise.
type lead struct {
	*site
	background background
	burst      muscle
}

// fill writes a block of the lead to x.
func (l *lead) fill(x []float64, b *body, c clock, bursts []mishap) {
	l.background.fill(x, b.drives, l.own*b.person.Noise)
	for p, weight := range l.mix {
		if weight != 0 {
			for i, v := range b.part[p][:len(x)] {
				x[i] += weight * v
			}
		}
	}
	for _, burst := range bursts {
		l.burst.add(x, c, burst, l.muscle)
	}
}
