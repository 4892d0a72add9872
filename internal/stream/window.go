package stream

// A Window holds the newest samples of a stream, side by side in memory. It
// starts full of zeros.
type Window struct {
	buf      []float64
	end, len int
}

// NewWindow returns a window of n samples.
func NewWindow(n int) Window {
	return Window{buf: make([]float64, 2*n), end: n, len: n}
}

// Push appends x, dropping as many of the oldest samples.
func (w *Window) Push(x ...float64) {
	if len(x) > w.len {
		x = x[len(x)-w.len:]
	}
	if w.end+len(x) > len(w.buf) {
		w.end = copy(w.buf, w.buf[w.end-w.len+len(x):w.end])
	}
	w.end += copy(w.buf[w.end:], x)
}

// Samples returns the window, oldest first. It is valid until the next Push.
func (w *Window) Samples() []float64 { return w.buf[w.end-w.len : w.end] }

// Reset fills the window with zeros.
func (w *Window) Reset() {
	clear(w.buf)
	w.end = w.len
}
