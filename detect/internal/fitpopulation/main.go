// Fitpopulation rebuilds the model that the detectors use without calibration.
// From the root of the repository:
//
//	go run ./detect/internal/fitpopulation $VIGIL_DATA/eyes-rest internal/rhythm/population.json
//
// The directory holds EDF recordings of Fp1, Fp2, C3, C4, P7, P8, O1 and O2, labelled
// open and closed. The part of a file's name before the first underscore identifies
// the person.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/internal/atomicfile"
	"github.com/vigil/vigil/internal/rhythm"
)

const credit = "Fitted to runs 1 and 2 of the EEG Motor Movement/Imagery Dataset, which is made available " +
	"under the ODC Attribution License 1.0: Schalk et al. 2004; PhysioNet, Goldberger et al. 2000; doi:10.13026/C28G6P."

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: fitpopulation DIRECTORY OUTPUT")
	}
	data, err := fit(os.Args[1])
	if err == nil {
		err = atomicfile.Write(os.Args[2], data)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func fit(dir string) ([]byte, error) {
	names, err := filepath.Glob(filepath.Join(dir, "*.edf"))
	if err != nil {
		return nil, err
	}
	var (
		people []*rhythm.Person
		last   string
	)
	for _, name := range names {
		if id, _, _ := strings.Cut(filepath.Base(name), "_"); id != last || people == nil {
			people, last = append(people, new(rhythm.Person)), id
		}
		r, err := auto.Load(name, auto.Settings{})
		if err != nil {
			return nil, err
		}
		if err := people[len(people)-1].AddRecording(context.Background(), r); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	p, err := rhythm.FitPopulation(people)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	p.Credit = credit
	data, err := json.Marshal(p)
	if err != nil {
		return nil, err
	}
	return append(round(data), '\n'), nil
}

// round keeps five decimals, which makes the file small and the same on every
// processor.
func round(data []byte) []byte {
	return regexp.MustCompile(`\d\.\d{6,}(e-\d+)?`).ReplaceAllFunc(data, func(number []byte) []byte {
		v, _ := strconv.ParseFloat(string(number), 64) // the pattern admits only numbers
		return strconv.AppendFloat(nil, v, 'f', 5, 64)
	})
}
