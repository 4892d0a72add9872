package clock

import "fmt"

// A Fault is a way in which the evidence of a row is odd or in conflict.
type Fault int

// The faults.
const (
	None      Fault = iota
	BadCount        // the count is out of sequence, and is passed over
	Restart         // the counter starts again, or cannot follow the last count
	Overruled       // the counter skips more than the stamps allow
	BadStamp        // the stamp is far from those around it, and is passed over
	SetBack         // the clock steps back
	SetAhead        // the clock steps forward while the counter runs on
)

// A Verdict places a row.
type Verdict struct {
	// Lost is the number of samples missing before the row. It is whole, but may be
	// far more than is worth filling.
	Lost  float64
	Fault Fault
	Late  bool // later rows have shown that its stamp was held up

	Jump     float64 // of the clock, in seconds, for its faults
	From, To float64 // the counts, for the counter's
}

// String describes the fault.
func (v Verdict) String() string {
	outcome := "the rows are joined"
	if v.Lost > 0 {
		outcome = "the time stamps give the gap"
	}
	switch v.Fault {
	case BadCount:
		return fmt.Sprintf("the counter reads %g, out of sequence", v.To)
	case Restart:
		return fmt.Sprintf("the counter goes from %g to %g, as after a restart; %s", v.From, v.To, outcome)
	case Overruled:
		return fmt.Sprintf("the counter goes from %g to %g, which the time stamps rule out; %s", v.From, v.To, outcome)
	case BadStamp:
		if v.Jump < 0 {
			return fmt.Sprintf("the time is %.4g s behind the rows around it", -v.Jump)
		}
		return fmt.Sprintf("the time is %.4g s ahead of the rows around it", v.Jump)
	case SetBack:
		return fmt.Sprintf("the time steps back by %.4g s; rows are timed by counting them", -v.Jump)
	case SetAhead:
		return fmt.Sprintf("the time steps forward by %.4g s while the counter runs on; %s", v.Jump, outcome)
	}
	return "no fault"
}
