package dataset

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// CheckClasses reports whether labels read from a file are in increasing order,
// as [Classes] gives them.
func CheckClasses(classes []int) error {
	for k := 1; k < len(classes); k++ {
		if classes[k] <= classes[k-1] {
			return fmt.Errorf("class %d follows class %d", classes[k], classes[k-1])
		}
	}
	return nil
}

// Unmarshal is json.Unmarshal for a saved model, but refuses a null, which that
// would read as a zero. Other programs write null for NaN.
func Unmarshal(data []byte, model any) error {
	if err := json.Unmarshal(data, model); err != nil {
		return err
	}
	if !bytes.Contains(data, []byte("null")) {
		return nil
	}
	// The word may be within a string.
	for d := json.NewDecoder(bytes.NewReader(data)); ; {
		switch token, err := d.Token(); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case token == nil:
			return fmt.Errorf("null at byte %d", d.InputOffset()-int64(len("null")))
		}
	}
}
