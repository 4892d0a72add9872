package eval

// Counts are the outcomes of decisions about one class against all the others.
type Counts struct {
	TP int // in the class, and said to be
	FP int // not in the class, but said to be
	FN int // in the class, but not said to be
	TN int // neither; zero for events, whose absences cannot be counted
}

// Accuracy returns (TP+TN) / (TP+FP+FN+TN).
func (c Counts) Accuracy() float64 { return share(c.TP+c.TN, c.FP+c.FN) }

// Sensitivity returns TP / (TP+FN), which is also called recall.
func (c Counts) Sensitivity() float64 { return share(c.TP, c.FN) }

// Specificity returns TN / (TN+FP).
func (c Counts) Specificity() float64 { return share(c.TN, c.FP) }

// Precision returns TP / (TP+FP).
func (c Counts) Precision() float64 { return share(c.TP, c.FP) }

// F1 returns 2TP / (2TP+FP+FN), the harmonic mean of sensitivity and precision.
func (c Counts) F1() float64 { return share(2*c.TP, c.FP+c.FN) }

func share(part, rest int) float64 { return float64(part) / (float64(part) + float64(rest)) }
