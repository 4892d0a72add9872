//go:build !noasm

package vec

const neon = portable + 1

var levelNames = [...]string{"portable", "NEON"}

// Go requires NEON of every arm64 processor.
func supported() level { return neon }
