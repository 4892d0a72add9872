package dataset

import "fmt"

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
