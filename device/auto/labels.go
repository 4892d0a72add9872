package auto

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/device/text"
)

// Labels returns the labels that lie beside the named recording, sorted by
// onset. It takes the first of these files that exists, in any letter case:
//
//   - A_events.tsv or A_events.csv, for A.edf or any other extension;
//   - X_events.tsv, for X_eeg.edf, as BIDS names them;
//   - SC4001EC-Hypnogram.edf, for SC4001E0-PSG.edf, as Sleep-EDF does.
//
// The result is nil if there is no such file, and empty if it has no labels.
func Labels(name string) ([]device.Label, error) {
	e, err := Events(name)
	return e.Labels, err
}

// Events is like [Labels], and also tells of the rows that were left out. Its problems
// name their file.
func Events(name string) (text.Events, error) {
	beside, read, err := findLabels(name)
	if beside == "" {
		return text.Events{}, err
	}
	file, err := os.Open(beside)
	if err != nil {
		return text.Events{}, named(beside, bare(err))
	}
	defer file.Close()
	e, err := read(unnamed{file})
	if err != nil {
		return text.Events{}, named(beside, err)
	}
	slices.SortStableFunc(e.Labels, func(a, b device.Label) int { return cmp.Compare(a.Onset, b.Onset) })
	events := text.Events{Labels: append([]device.Label{}, e.Labels...)}
	for _, p := range e.Problems {
		events.Problems = append(events.Problems, filepath.Base(beside)+": "+p)
	}
	return events, nil
}

// findLabels returns the file of labels for a recording, if any, and its reader.
func findLabels(name string) (string, func(io.Reader) (text.Events, error), error) {
	dir, base := filepath.Split(name)
	base = strings.TrimSuffix(base, ".gz")
	stem := strings.TrimSuffix(base, filepath.Ext(base))
	// A directory that cannot be listed may still be searched by exact name.
	entries, _ := os.ReadDir(filepath.Clean(dir))
	for _, s := range []string{stem, strings.TrimSuffix(stem, "_eeg"), strings.TrimSuffix(stem, "_ieeg")} {
		for _, want := range []string{s + "_events.tsv", s + "_events.csv"} {
			if _, err := os.Lstat(dir + want); err == nil {
				return dir + want, text.ReadEventFile, nil
			}
			for _, e := range entries {
				if strings.EqualFold(e.Name(), want) {
					return dir + e.Name(), text.ReadEventFile, nil
				}
			}
		}
	}

	night, ok := strings.CutSuffix(strings.ToLower(stem), "-psg")
	if !ok || night == "" {
		return "", nil, nil
	}
	var found []string
	for _, e := range entries {
		other, ok := strings.CutSuffix(strings.ToLower(e.Name()), "-hypnogram.edf")
		if ok && other == night {
			return dir + e.Name(), readAnnotations, nil
		}
		// Sleep-EDF puts the scorer's letter in place of a final zero.
		if last := len(night) - 1; ok && len(other) == len(night) && other[:last] == night[:last] && night[last] == '0' && other[last] >= 'a' {
			found = append(found, e.Name())
		}
	}
	switch len(found) {
	case 0:
		return "", nil, nil
	case 1:
		return dir + found[0], readAnnotations, nil
	}
	return "", nil, named(name, fmt.Errorf("auto: several hypnograms fit: %s", strings.Join(found, ", ")))
}

// readAnnotations returns the annotations of an EDF+ file.
func readAnnotations(r io.Reader) (text.Events, error) {
	src, err := edf.NewReader(r)
	if err != nil {
		return text.Events{}, err
	}
	var labels []device.Label
	for b := new(device.Block); err == nil; {
		err = src.Read(b)
		labels = append(labels, b.Labels...)
	}
	if !errors.Is(err, io.EOF) {
		return text.Events{}, err
	}
	if status := src.Status(); len(labels) == 0 && len(status.Problems) > 0 {
		return text.Events{}, fmt.Errorf("edf: %s", status.Problems[0])
	}
	return text.Events{Labels: labels}, nil
}
