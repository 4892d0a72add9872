package sleeponset

import (
	"slices"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// levels are the states in order. Classifiers know each by its index.
var levels = [...]detect.Kind{
	detect.Awake, detect.SlightlyDrowsy, detect.ModeratelyDrowsy,
	detect.ExtremelyDrowsy, detect.Sleep, detect.DeepSleep,
}

// asleep is the first level that raises the alarm.
const asleep = 3

// Levels returns the six levels, from awake to deep sleep.
func Levels() []detect.Kind { return slices.Clone(levels[:]) }

// Asleep reports whether k is extremely drowsy, sleep or deep sleep. These are the
// levels that raise the alarm, and that the paper's display shows as one.
func Asleep(k detect.Kind) bool { return slices.Contains(levels[asleep:], k) }

var stages = map[string]detect.Kind{
	"w": detect.Awake, "wake": detect.Awake,
	"1": detect.ExtremelyDrowsy, "n1": detect.ExtremelyDrowsy, "s1": detect.ExtremelyDrowsy,
	"2": detect.Sleep, "n2": detect.Sleep, "s2": detect.Sleep, "r": detect.Sleep, "rem": detect.Sleep,
	"3": detect.DeepSleep, "n3": detect.DeepSleep, "s3": detect.DeepSleep,
	"4": detect.DeepSleep, "n4": detect.DeepSleep, "s4": detect.DeepSleep,
	"?": stream.Ignore, "movement-time": stream.Ignore,
}

// Relabel returns a copy of labels in which the stages of a hypnogram have become
// levels, for scoring. [Train] does this itself.
//
//	Sleep stage W, W, Wake               awake
//	Sleep stage 1, N1, S1                extremely-drowsy
//	Sleep stage 2 or R, N2, S2, R, REM   sleep
//	Sleep stage 3 or 4, N3, S3, S4       deep-sleep
//	Sleep stage ?, Movement time         ignore
//
// Case and separators do not matter, and "Stage" does as well as "Sleep stage". A
// bare number is left alone, since hypnograms differ in how they count.
func Relabel(labels []device.Label) []device.Label {
	labels = slices.Clone(labels)
	for i, l := range labels {
		name, isStage := strings.CutPrefix(strings.TrimPrefix(string(stream.KindOf(l)), "sleep-"), "stage-")
		if kind, ok := stages[name]; ok && (isStage || strings.Trim(name, "1234") != "") {
			labels[i].Name = string(kind)
		}
	}
	return labels
}
