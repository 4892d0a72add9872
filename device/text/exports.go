package text

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// An export is what is known of the files that some program writes.
type export struct {
	format string

	// A table is of this export if each pattern of header matches the name of a column,
	// or the text above it matches above, or shape is true of it. Letter case is ignored.
	header []string
	above  string
	shape  func(*table) bool

	// A log is not yet a table. It is known by a line that matches log, and translate
	// appends each of its lines to dst as a row, or nothing.
	log       *regexp.Regexp
	translate func(dst, line []byte) []byte

	refusal string // why it cannot be read
	advice  string // for a rate too low for a waveform

	columns []columnRule // the first that matches a column gives its role
	eegOnly bool         // signals that are not from the body are left out

	// arrange does what patterns cannot, and may alter the export to suit the table.
	arrange func(*table, *export, []column) []column

	rate    float64   // that the device always has
	rates   []float64 // that it can have, the usual one first
	arrival bool      // stamps are times of arrival
	cycles  []float64 // lengths that its counter's cycle can have, ascending
	fold    float64   // counts are taken modulo this

	scale    float64 // microvolts in a count; zero for microvolts
	min, max float64
	sites    map[float64][]string // of the channels, by the rate that tells the device
	remark   string               // on what had to be assumed

	zeros  bool // a row of zeros is a placeholder
	sparse bool // rows without EEG belong to other streams
	ragged bool // some rows end in an accelerometer's values, and some lines are notes
}

// A columnRule gives a role to the columns whose names match a pattern. A label that is not
// empty replaces the name, with $1 for the pattern's group.
type columnRule struct {
	pattern string
	role    role
	label   string
}

var (
	plain        = export{format: "text"}
	emotivCycles = []float64{128, 129, 256}
	byteCycle    = []float64{256}
)

const neuroSkyRaw = `^(eeg)?[_ ]?raw[_ ]?(eeg|value|data|wave)?$`

// exports describes every export that is recognised. The first that fits is taken.
var exports = []export{
	{format: "arff", shape: func(t *table) bool { return t.nominal != nil }},
	{
		format: "emotivpro", header: []string{`^eeg\.`, `^(eeg\.counter|cq\.)`},
		columns: []columnRule{
			{`^eeg\.counter$`, counter, ""}, {`^eeg\.interpolated$`, interpolated, ""}, {`^(markervalueint|eeg\.markerhardware)$`, marker, ""},
			{`timestamp$`, stamps, ""}, {`^cq\.`, quality, ""}, {`^eeg\.(rawcq|battery|fw|marker)`, unused, ""}, {`^eeg\.(.+)`, signal, "$1"}, {``, unused, ""},
		},
		rates: []float64{128, 256}, cycles: emotivCycles, sparse: true,
	},
	{
		header:  []string{`^(mot\.|pow\.|pm\.engagement)`, `^(timestamp|pm\.engagement)`},
		refusal: "this EmotivPRO export has no raw EEG, only motion, metrics or band power; export it again with the EEG stream",
	},
	{
		format: "testbench", header: []string{`^counter`, `^interpolated`, `^raw_cq`},
		columns: []columnRule{{`time`, unused, ""}}, eegOnly: true, rates: []float64{128}, cycles: emotivCycles,
	},
	{
		format: "emokit", header: []string{`^(af?3|f3|o[12]) value$`, `^(af?3|f3|o[12]) quality$`},
		// Its quality is read from the wrong bits.
		columns: []columnRule{{` quality$|^([xyz]|unknown) value$`, unused, ""}}, rates: []float64{128, 256}, arrival: true,
	},
	{
		format: "mindmonitor", header: []string{`^raw_tp9`, `^timestamp`},
		columns: []columnRule{
			{`^raw_(.+)`, signal, "$1"}, {`^aux`, spare, ""}, {`^timestamp`, stamps, ""}, {`^hsi_`, horseshoe, ""},
			{`^headbandon$`, quality, ""}, {`^(elements|marker)`, marker, ""}, {``, unused, ""},
		},
		arrival: true, sparse: true, advice: "set Mind Monitor's recording interval to constant",
	},
	{
		format: "muse-lsl", header: []string{`^timestamps`, `^tp9`, `^af7`},
		columns: []columnRule{{`aux`, spare, ""}}, arrival: true, min: -1000, max: 2047 * 0.48828125,
	},
	{
		format: "museplayer", log: oscMessage, translate: translateOSC, arrange: arrangeOSC,
		rates: []float64{256, 220, 500}, arrival: true, sparse: true,
	},
	{
		format: "openbci-sd", log: hexRow, translate: translateHex, arrange: arrangeOpenBCI,
		rates: []float64{250}, cycles: byteCycle, zeros: true, scale: 4.5e6 / 24 / (1<<23 - 1), min: -187500.0223517445, max: 187500,
		remark: "the log does not state its gain, so 24 is assumed; for another, use the format text:scale=0.536442,gain=N",
	},
	{
		format: "openbci-gui", above: `%openbci|%obci`, header: []string{`^sample index`, `^exg channel`}, arrange: arrangeOpenBCI,
		rates: []float64{250, 125, 200, 1000, 1600}, arrival: true, cycles: byteCycle, zeros: true, ragged: true,
	},
	{format: "brainflow", shape: isBrainFlow, arrange: arrangeBrainFlow, arrival: true, zeros: true},
	{
		format: "unicorn", header: []string{`^eeg ?1$`, `^eeg ?8$`, `^(validation indicator|battery level)`}, shape: isBareUnicorn, arrange: arrangeUnicorn,
		columns: []columnRule{{`^validation`, valid, ""}, {`^(dt|delta ?time)$`, unused, ""}}, rate: 250,
	},
	{
		format: "neurosky-log", header: []string{neuroSkyRaw, `^(poor_?signal|attention|meditation|eeg_?raw_?value$|raw_?eeg$)`},
		columns: []columnRule{{neuroSkyRaw, signal, "Fp1"}, {`^poor_?signal`, poorSignal, ""}, {`volts$`, unused, ""}}, eegOnly: true,
		arrange: arrangeNeuroSky, rates: []float64{512}, arrival: true,
	},
	{
		format: "openvibe", header: []string{`^time:[\d.]+ ?hz$`},
		columns: []columnRule{{`^event id$`, stimuli, ""}, {`^event (date|duration)$`, unused, ""}}, arrange: arrangeOpenViBE,
	},
}

// compiled holds the patterns of the table that have been used.
var compiled sync.Map

func matcher(pattern string) *regexp.Regexp {
	re, ok := compiled.Load(pattern)
	if !ok {
		re, _ = compiled.LoadOrStore(pattern, regexp.MustCompile("(?i)"+pattern))
	}
	return re.(*regexp.Regexp)
}

// recogniseLog returns the export of which some lines are a log, if any. Digits alone
// could be decimal, so a line of a log must have a letter.
func recogniseLog(lines []line) (export, bool) {
	for _, e := range exports {
		if e.log != nil && slices.ContainsFunc(lines, func(l line) bool { return e.log.Match(l.text) && bytes.ContainsFunc(l.text, unicode.IsLetter) }) {
			return e, true
		}
	}
	return export{}, false
}

// recognise returns the export that a table is of.
func (t *table) recognise(columns []column) export {
	lacks := func(pattern string) bool {
		return !slices.ContainsFunc(columns, func(c column) bool { return matcher(pattern).MatchString(c.label) })
	}
	for _, e := range exports {
		if e.header != nil && !slices.ContainsFunc(e.header, lacks) || e.shape != nil && e.shape(t) ||
			e.above != "" && matcher(e.above).MatchString(strings.Join(t.preamble, "\n")) {
			return e
		}
	}
	return plain
}

// assign gives the columns of a table the roles that they have in this export.
func (e *export) assign(t *table, columns []column) []column {
	for c := range columns {
		col := &columns[c]
		if i := slices.IndexFunc(e.columns, func(n columnRule) bool { return matcher(n.pattern).MatchString(col.label) }); i >= 0 {
			n := e.columns[i]
			if col.role, col.guessed = n.role, false; n.label != "" {
				col.label = cmp.Or(matcher(n.pattern).ReplaceAllString(col.label, n.label), col.label)
			}
		}
		if col.role == spare {
			col.role, col.aux = signal, true
		} else if col.role == signal && col.aux && e.eegOnly {
			col.role = unused
		}
	}
	if e.arrange != nil {
		return e.arrange(t, e, columns)
	}
	return columns
}
