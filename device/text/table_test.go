package text_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
	"github.com/vigil/vigil/device/text"
)

func opener(s text.Settings) devicetest.Opener {
	return func(r io.Reader) (device.Source, error) { return text.NewReader(r, s) }
}

func read(t *testing.T, data string, s text.Settings) *devicetest.Result {
	t.Helper()
	return devicetest.Decode(t, opener(s), []byte(data))
}

func refusal(data string, s text.Settings) error {
	_, err := text.NewReader(strings.NewReader(data), s)
	return err
}

// rows returns n lines.
func rows(n int, row func(i int) string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(row(i) + "\n")
	}
	return b.String()
}

// wave returns sample i of a signal that swings about zero.
func wave(i int) float64 { return math.Round(4000*math.Sin(float64(i*i+1))) / 100 }

func labels(r *devicetest.Result) (names []string) {
	for _, c := range r.Info.Channels {
		names = append(names, c.Label)
	}
	return names
}

var clean = "Time (s),O1 (µV),O2 (µV),label\n" + rows(80, func(i int) string {
	return fmt.Sprintf("%.3f,%.2f,%.2f,%s", float64(i)/250, wave(i), 4200+wave(i+99), []string{"open", "closed"}[i/50])
})

// savedForms returns a table with commas in the ways that people save one.
func savedForms(t testing.TB, table string) map[string]string {
	encode := func(e encoding.Encoding, s string) string {
		s, err := e.NewEncoder().String(s)
		require.NoError(t, err)
		return s
	}
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(table) }
	header, body, _ := strings.Cut(table, "\n")
	first, rest, _ := strings.Cut(body, "\n")
	return map[string]string{
		"byte-order mark":     "\ufeff" + table,
		"UTF-16":              encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(",", "\t", "\n", "\r\n")),
		"UTF-16 without mark": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), table),
		"UTF-32":              encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), table),
		"Windows-1252":        encode(charmap.Windows1252, table),
		"DOS":                 encode(charmap.CodePage850, swap("\n", "\r\n")) + "\x1a",
		"Shift JIS":           encode(japanese.ShiftJIS, swap("µ", "\u03bc")),
		"old Mac":             swap("\n", "\r"),
		"no last line end":    strings.TrimSuffix(table, "\n"),
		"semicolons":          swap(",", ";"),
		"decimal commas":      swap(",", ";", ".", ","),
		"tabs and commas":     swap(",", "\t", ".", ","),
		"padding":             swap(",", " , "),
		"quotes":              regexp.MustCompile(`[^,\n]+`).ReplaceAllString(table, `"$0"`),
		"quoted commas":       regexp.MustCompile(`(-?\d+)\.(\d+)`).ReplaceAllString(table, `"$1,$2"`),
		"final delimiter":     swap("\n", ",\n"),
		"title":               "Night of 3 May,,\n\nsep=,\nSubject,19\n" + table,
		"comments":            "# by the lab\n" + header + "\n% one\n" + first + "\n// two\n" + rest,
		"empty rows":          header + "\n\n" + first + "\n,,\n  \n" + rest + ",,\n\n",
		"repeated header":     header + "\n" + first + "\n" + header + "\n" + rest,
		"row of dashes":       header + "\n,-,-\n" + body,
		"fence":               "```csv\n" + table + "```\n",
		"full width":          swap("(", "（", ")", "）", "closed", "ｃｌｏｓｅｄ", "12.5", "１２．５"),
	}
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	want := read(t, clean, text.Settings{})
	require.Equal(t, []device.Channel{{Label: "O1", Rate: 250, Unit: "uV"}, {Label: "O2", Rate: 250, Unit: "uV"}}, want.Info.Channels)
	require.Equal(t, wave(79), want.Samples[0][79])
	require.Equal(t, []device.Label{{Duration: 0.2, Name: "open"}, {Onset: 0.2, Duration: 0.12, Name: "closed"}}, want.Labels)
	require.Empty(t, want.Status.Problems)

	forms := savedForms(t, clean)
	_, body, _ := strings.Cut(clean, "\n")
	replace := func(pattern, with string) string { return regexp.MustCompile(pattern).ReplaceAllString(clean, with) }
	forms["other case"] = "TIME_S,O1 [UV],O2_uv,LABEL\n" + body
	forms["row of units"] = "Time,O1,O2,label\ns,µV,µV,-\n" + body
	forms["units in cells"] = replace(`(?m)^([\d.]+),([^,]+)`, "$1 s,${2}uV")
	forms["column of units"] = strings.Replace(replace(`,4(\d{3})`, ",uV,4$1"), "O1 (µV)", "O1,unit", 1)
	forms["thousands"] = replace(`,4(\d{3}\.\d+)`, `,"4,$1"`)
	forms["accountants"] = replace(`-([\d.]+)`, "($1)")
	forms["typographic minus"] = replace(`-`, "\u2212")
	forms["remark"] = strings.Replace(replace(`\n`, ",checked\n"), "checked", "Review", 1)
	forms["blanks"] = replace(`,`, "   ")
	forms["NumPy header"] = "# " + clean
	for name, data := range forms {
		t.Run(name, func(t *testing.T) { require.NoError(t, read(t, data, text.Settings{}).Diff(want)) })
	}
}

func TestColumns(t *testing.T) {
	for name, c := range map[string]struct {
		header, row string // the row is given its number and a sample
		labels      string
		scale       float64
	}{
		"one column":      {"", "%[2]g", "ch1", 1},
		"one named":       {"Fp1\n", "%[2]g", "Fp1", 1},
		"greeting":        {"Starting session\n", "%[2]g", "ch1", 1},
		"with a unit":     {"", "%[2]g mV", "ch1", 1e3},
		"volts":           {"O2 (V)\n", "%[2]g", "O2", 1e6},
		"stated unit":     {"# Units: mV\nO2\n", "%[2]g", "O2", 1e3},
		"bare counter":    {"", "%d,%g", "ch1", 1},
		"pandas":          {",0,1\n", "%d,%g,%[2]g", "ch1 ch2", 1},
		"R":               {"\"C3\" \"C4\"\n", "\"%d\" %g %[2]g", "C3 C4", 1},
		"numbered leads":  {"index,1,2\n", "%d,%g,%[2]g", "1 2", 1},
		"repeated names":  {"EEG,EEG,Subject\n", "%[2]g,%[2]g,7", "EEG EEG", 1},
		"Arduino plotter": {"", "eeg:%[2]g,ref:%[2]g", "eeg ref", 1},
		"ARFF":            {"@relation r\n@ATTRIBUTE 'O 2' numeric\n@attribute c {0,1}\n@data\n", "%[2]g,1", "O 2", 1},
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, c.header+rows(40, func(i int) string { return fmt.Sprintf(c.row, i, wave(i)) }), text.Settings{Rate: 100})
			require.Equal(t, c.labels, strings.Join(labels(got), " "))
			require.Equal(t, 40, got.Len())
			require.InDelta(t, c.scale*wave(39), got.Samples[0][39], 1e-6)
		})
	}

	got := read(t, "5,1,7,2\n5,2,8,0\n", text.Settings{Rate: 100, Columns: []string{"-", "-", "Fp1 (mV)", "marker"}})
	require.Equal(t, [][]float64{{7000, 8000}}, got.Samples)
	require.Equal(t, []device.Label{{Name: "2"}}, got.Labels)
}

func TestBadCellsKeepTheirPlace(t *testing.T) {
	for _, cell := range []string{"", "NaN", "n/a", "#N/A", "inf", "#DIV/0!", "about 3"} {
		for _, header := range []string{"", "O1,O2,Oz\n"} {
			for _, at := range []int{0, 20, 39} {
				got := read(t, header+rows(40, func(i int) string {
					if i == at {
						return cell + ",1.5,2.5"
					}
					return fmt.Sprintf("%g,1.5,2.5", wave(i))
				}), text.Settings{Rate: 100})
				require.Equal(t, 40, got.Len(), "%q in row %d", cell, at)
				require.Equal(t, []int{at}, devicetest.NaNs(got.Samples[0]), cell)
				require.Empty(t, devicetest.NaNs(got.Samples[1]), cell)
			}
		}
	}
	got := read(t, "O1,O2\n1.5,2.5\n1.5,2x5\n3.5,4.5\n", text.Settings{Rate: 100})
	require.Equal(t, []string{`line 3, column 2 ("O2"): "2x5" is not a number`}, got.Status.Problems)

	got = read(t, "O2\n1.5\n\"\"\n\n2.5\n", text.Settings{Rate: 100})
	require.Equal(t, "[[1.5 NaN 2.5]]", fmt.Sprint(got.Samples))
}

func TestCutFile(t *testing.T) {
	data := "O1,O2\n" + rows(40, func(i int) string { return fmt.Sprintf("%.2f,%.2f", wave(i), 4200+wave(i)) })
	for cut := 2; cut < 12; cut++ {
		got := read(t, data[:len(data)-cut], text.Settings{Rate: 100})
		require.Equal(t, 39, got.Len())
		require.Contains(t, got.Status.Problems[0], "the file is cut short: line 41")
	}
}

func TestAmbiguityIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		"O1,O2\n12,5,-3,25\n11,75,4,5\n10,5,2,25\n":    `line 2: the commas in "12,5,-3,25" may part columns or mark decimals`,
		"0, 12,5, -3,25\n1, 11,75, 4,5\n2, 1,5, 2,2\n": "may part columns or mark decimals",
		"O1,O2\n\"1,200\",\"2,371\"\n\"1,300\",950\n":  "may part thousands or set off decimals",
		"O1;O2\n1.200;2.371\n1.300;950\n":              "may part thousands or set off decimals",
	} {
		err := refusal(data, text.Settings{Rate: 100})
		require.ErrorIs(t, err, text.ErrDecimal)
		require.ErrorContains(t, err, want)
	}
	require.ErrorContains(t, refusal("12,5,-3,25\n", text.Settings{Rate: 100, Decimal: ','}), "cannot both")
	for mark, want := range map[byte]float64{'.': 1.2, ',': 1200} {
		require.Equal(t, want, read(t, "O1;O2\n1.200;2.371\n1.300;950\n", text.Settings{Rate: 100, Decimal: mark}).Samples[0][0])
	}
	require.Equal(t, [][]float64{{12.5, -3.25, 4}}, read(t, "O2\n12,5\n-3,25\n4\n", text.Settings{Rate: 100}).Samples)
}

func TestUnknownCodePageIsReported(t *testing.T) {
	got := read(t, "O2,\xca\xe0\xed\xe0\xeb\n1.5,2.5\n", text.Settings{Rate: 100})
	require.Equal(t, [][]float64{{1.5}, {2.5}}, got.Samples)
	require.Contains(t, got.Status.Problems[0], "line 1 is neither UTF-8 nor Windows-1252")
}

func TestRefusals(t *testing.T) {
	for want, data := range map[string]string{
		"no table of numbers":       "Dear reader,\nthis is prose.\n",
		"no column holds signal":    "time,marker\n0,1\n0.1,0\n",
		"is longer than":            "1.5\n" + strings.Repeat("7", text.MaxLine+1),
		"more than 4096 columns":    strings.Repeat(strings.Repeat("1.5,", text.MaxColumns+1)+"x,y,z,w\n", 2),
		"outside the limits":        "# Sampling rate: 5000 kHz\n1.5\n",
		"has no time column":        "O2\n1.5\n2.5\n",
		"could be in several":       "time,O2\n0,1.5\n1,2.5\n2,1.5\n",
		`("time") does not advance`: "time,O2\n0,1.5\n0,2.5\n0,1.5\n",
	} {
		require.ErrorContains(t, refusal(data, text.Settings{}), want)
	}
	require.ErrorIs(t, refusal("", text.Settings{}), text.ErrNoTable)
	require.ErrorIs(t, refusal("1.5\n", text.Settings{}), text.ErrNoRate)
	for _, s := range []text.Settings{{Rate: -1}, {Rate: math.NaN()}, {Scale: math.Inf(1)}, {Decimal: 'x'}} {
		require.Error(t, refusal(clean, s))
	}
	require.True(t, text.Match([]byte(clean)))
	require.False(t, text.Match(devicetest.Noise(256)))
	require.False(t, text.Match(bytes.Repeat([]byte{0}, 256)))
}
