package auto

import (
	"bytes"
	"io"
	"slices"
	"strconv"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/brainvision"
	"github.com/vigil/vigil/device/edf"
	"github.com/vigil/vigil/device/eeglab"
	"github.com/vigil/vigil/device/emotiv"
	"github.com/vigil/vigil/device/mobilab"
	"github.com/vigil/vigil/device/muse"
	"github.com/vigil/vigil/device/neuroscan"
	"github.com/vigil/vigil/device/openbci"
	"github.com/vigil/vigil/device/text"
	"github.com/vigil/vigil/device/thinkgear"
	"github.com/vigil/vigil/device/xdf"
)

// A format is a kind of file or device. Only its name and open are required.
type format struct {
	name    string
	aliases []string

	// signature recognises a file by how it begins, and packets a stream that may
	// be joined at any point. Without either, the format must be named.
	signature, packets func(head []byte) bool

	// options returns the options of [Settings.Format], which are stored in c.
	options func(c *choice) options

	// open decodes r and sends nothing. start first sends the commands that a
	// device needs.
	open  func(r io.Reader, c *choice) (device.Source, error)
	start func(rw io.ReadWriter, c *choice) (device.Source, error)

	// raw marks a stream of bare samples, which may begin like anything else.
	raw bool
}

// formats is all that this package knows of each format, in the order in which they
// are tried. Text is what remains when none matches.
var formats = []format{
	{
		name: "edf", aliases: []string{"bdf", "edf+"}, signature: edf.Match,
		open: func(r io.Reader, _ *choice) (device.Source, error) { return source(edf.NewReader(r)) },
	},
	{
		name: "text",
		aliases: []string{
			"csv", "tsv", "txt", "arff", "lines", "testbench", "emotivpro", "emokit", "openbci-gui", "openbci-sd", "brainflow",
			"muse-lsl", "mindmonitor", "museplayer", "unicorn", "neurosky-log", "openvibe",
		},
		options: func(c *choice) options {
			return options{
				"offset": one(&c.Text.Offset, finite), "scale": one(&c.Text.Scale, factor), "gain": one(&c.gain, factor),
				"decimal": one(&c.Text.Decimal, decimalMark), "columns": several(&c.Text.Columns, verbatim),
			}
		},
		open: func(r io.Reader, c *choice) (device.Source, error) { return source(text.NewReader(r, c.Text)) },
	},
	{
		name: "xdf", signature: xdf.Match,
		options: func(c *choice) options { return options{"stream": one(&c.XDF.Stream, verbatim)} },
		open:    func(r io.Reader, c *choice) (device.Source, error) { return source(xdf.NewReader(r, c.XDF)) },
	},
	{
		name: "brainvision", aliases: []string{"vhdr"}, signature: brainvision.Match,
		open: func(r io.Reader, c *choice) (device.Source, error) {
			return source(brainvision.NewReader(r, c.place.dir, c.place.name))
		},
	},
	{
		name: "eeglab", aliases: []string{"set"}, signature: eeglab.Match,
		open: func(r io.Reader, c *choice) (device.Source, error) {
			return source(eeglab.NewReader(r, c.place.dir, c.place.name))
		},
	},
	{
		name: "neuroscan", aliases: []string{"cnt"}, signature: neuroscan.Match,
		options: func(c *choice) options { return options{"bits": one(&c.Neuroscan.Bits, strconv.Atoi)} },
		open: func(r io.Reader, c *choice) (device.Source, error) {
			return source(neuroscan.NewReader(r, c.Neuroscan))
		},
		start: startAcquire,
	},
	{
		name: "acquire", signature: func(head []byte) bool { return bytes.HasPrefix(head, []byte("DATA\x00")) },
		// A capture holds the server's answers, and has no use for the questions.
		open:  func(r io.Reader, c *choice) (device.Source, error) { return startAcquire(readOnly{r}, c) },
		start: startAcquire,
	},
	{name: "thinkgear", aliases: []string{"neurosky"}, packets: thinkgear.Match, open: openThinkGear},
	{
		name: "dongle", open: openThinkGear,
		options: func(c *choice) options { return options{"headset": one(&c.headset, hexadecimal)} },
		start: func(rw io.ReadWriter, c *choice) (device.Source, error) {
			return source(thinkgear.StartDongle(rw, c.headset))
		},
	},
	{
		name: "connector", open: openThinkGear,
		options: func(c *choice) options { return options{"app": one(&c.app, verbatim)} },
		start: func(rw io.ReadWriter, c *choice) (device.Source, error) {
			return source(thinkgear.StartConnector(rw, c.app))
		},
	},
	{name: "openbci", aliases: []string{"cyton"}, packets: openbci.Match, options: cytonOptions, open: openCyton, start: startCyton},
	{name: "daisy", options: cytonOptions, open: openCyton, start: startCyton},
	{
		name: "muse", packets: muse.Match,
		options: func(c *choice) options { return options{"aux": one(&c.Muse.Aux, strconv.ParseBool)} },
		open:    func(r io.Reader, c *choice) (device.Source, error) { return source(muse.NewReader(r, c.Muse)) },
		start:   func(rw io.ReadWriter, c *choice) (device.Source, error) { return source(muse.Start(rw, c.Muse)) },
	},
	{
		name: "emotiv", packets: emotiv.Match,
		options: func(c *choice) options {
			return options{
				"serial": one(&c.Emotiv.Serial, verbatim), "rate": one(&c.Emotiv.Rate, factor), "quality": one(&c.Emotiv.MinQuality, strconv.Atoi),
			}
		},
		open: func(r io.Reader, c *choice) (device.Source, error) { return source(emotiv.NewReader(r, c.Emotiv)) },
	},
	{
		name: "mobilab", raw: true,
		options: func(c *choice) options {
			return options{
				"inputs": several(&c.Mobilab.Channels, strconv.Atoi), "scale": several(&c.Mobilab.Scale, factor),
				"digital": one(&c.Mobilab.Digital, strconv.ParseBool),
			}
		},
		open:  func(r io.Reader, c *choice) (device.Source, error) { return source(mobilab.NewReader(r, c.Mobilab)) },
		start: func(rw io.ReadWriter, c *choice) (device.Source, error) { return source(mobilab.Start(rw, c.Mobilab)) },
	},
}

// formatNamed returns the format with the given name or alias, or the zero value.
func formatNamed(name string) format {
	for _, f := range formats {
		if f.name == name || slices.Contains(f.aliases, name) {
			return f
		}
	}
	return format{}
}

func startAcquire(rw io.ReadWriter, _ *choice) (device.Source, error) {
	return source(neuroscan.Connect(rw))
}

func openThinkGear(r io.Reader, _ *choice) (device.Source, error) {
	return source(thinkgear.NewReader(r))
}

func cytonOptions(c *choice) options { return options{"gain": one(&c.OpenBCI.Gain, strconv.Atoi)} }

func openCyton(r io.Reader, c *choice) (device.Source, error) {
	return source(openbci.NewReader(r, c.OpenBCI))
}

func startCyton(rw io.ReadWriter, c *choice) (device.Source, error) {
	return source(openbci.Start(rw, c.OpenBCI))
}

// readOnly discards what is written to it.
type readOnly struct{ io.Reader }

func (readOnly) Write(p []byte) (int, error) { return len(p), nil }

// source keeps a nil reader from becoming a source that is not nil.
func source[T device.Source](src T, err error) (device.Source, error) {
	if err != nil {
		return nil, err
	}
	return src, nil
}
