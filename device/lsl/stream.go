package lsl

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/naming"
)

const (
	maxChannels = 4096
	maxRate     = 1e6
)

// A Stream is what an outlet says of itself when it is discovered.
type Stream struct {
	Name     string
	Type     string // such as "EEG" or "Markers"
	Channels int
	Rate     float64 // nominal, in Hz; zero for an irregular stream
	Format   string  // float32, double64, int8, int16, int32, int64 or string
	SourceID string  // identifies the device across restarts; may be empty
	Session  string
	Host     string

	uid           string // identifies this one outlet
	data, service netip.AddrPort
}

// String describes the stream in a line.
func (s Stream) String() string {
	rate := fmt.Sprintf("%g Hz", s.Rate)
	if s.Rate == 0 {
		rate = "irregular"
	}
	return fmt.Sprintf("%.80q (type %.40q, %d × %.10s, %s, on %.64q)", s.Name, s.Type, s.Channels, s.Format, rate, s.Host)
}

// checkSignal reports why an inlet cannot read the stream.
func (s Stream) checkSignal() error {
	switch {
	case numberFormats[s.Format].size == 0:
		return errors.New("its values are not numbers")
	case s.Rate == 0:
		return errors.New("it has no sampling rate")
	case !(s.Rate > 0 && s.Rate <= maxRate):
		return fmt.Errorf("its rate is outside 0 to %g Hz", maxRate)
	case s.Channels < 1 || s.Channels > maxChannels:
		return fmt.Errorf("its number of channels is outside 1 to %d", maxChannels)
	}
	return nil
}

// A streamInfo is the XML that describes a stream. liblsl needs every number.
type streamInfo struct {
	XMLName       xml.Name      `xml:"info"`
	Name          string        `xml:"name"`
	Type          string        `xml:"type"`
	ChannelCount  int           `xml:"channel_count"`
	ChannelFormat string        `xml:"channel_format"`
	SourceID      string        `xml:"source_id"`
	Rate          float64       `xml:"nominal_srate"`
	Version       string        `xml:"version"`
	CreatedAt     string        `xml:"created_at"`
	UID           string        `xml:"uid"`
	Session       string        `xml:"session_id"`
	Host          string        `xml:"hostname"`
	V4Address     string        `xml:"v4address"`
	DataPort      uint16        `xml:"v4data_port"`
	ServicePort   uint16        `xml:"v4service_port"`
	V6Address     string        `xml:"v6address"`
	V6DataPort    uint16        `xml:"v6data_port"`
	V6ServicePort uint16        `xml:"v6service_port"`
	Channels      []channelInfo `xml:"desc>channels>channel"`
}

type channelInfo struct {
	Label string `xml:"label"`
	Type  string `xml:"type"`
	Unit  string `xml:"unit"`
}

// parseInfo reads a description. Outlets pass on their users' bytes unchecked, so
// it need not be valid UTF-8.
func parseInfo(text []byte) (*streamInfo, error) {
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(text, []byte("\ufffd"))))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	info := new(streamInfo)
	if err := decoder.Decode(info); err != nil {
		return nil, fmt.Errorf("its description is unreadable: %v", err) //nolint:errorlint // It must not pass for io.EOF.
	}
	return info, nil
}

func (i *streamInfo) marshal() []byte {
	text, _ := xml.Marshal(i) // It holds only strings and numbers.
	return append([]byte("<?xml version=\"1.0\"?>\n"), text...)
}

// stream returns the stream that a host has described. The address in the
// description is ignored, so that no reply can send an inlet to a third machine.
func (i *streamInfo) stream(host netip.Addr) Stream {
	return Stream{
		Name: i.Name, Type: i.Type, Channels: i.ChannelCount, Rate: i.Rate, Format: i.ChannelFormat,
		SourceID: i.SourceID, Session: i.Session, Host: i.Host, uid: i.UID,
		data: netip.AddrPortFrom(host, i.DataPort), service: netip.AddrPortFrom(host, i.ServicePort),
	}
}

// channel returns channel c, and the factor that brings its values to its unit.
func (i *streamInfo) channel(c int) (device.Channel, float64) {
	var described channelInfo
	if c < len(i.Channels) {
		described = i.Channels[c]
	}
	label := cmp.Or(strings.TrimSpace(described.Label), strconv.Itoa(c+1))
	kind := strings.TrimSpace(cmp.Or(described.Type, i.Type))
	channel := device.Channel{
		Label: label, Rate: i.Rate, Unit: strings.TrimSpace(described.Unit),
		Aux: naming.Aux(label) || naming.Aux(kind) || slices.Contains(naming.Words(label), "aux"), // as in the Muse's "Right AUX"
	}
	scale, voltage := naming.Microvolts(channel.Unit)
	if !voltage && naming.Biopotential(kind) && !naming.Aux(label) && !naming.NotVoltage(label) {
		scale, voltage = naming.PowerOfTen(channel.Unit)
		voltage = voltage || channel.Unit == ""
	}
	if voltage {
		channel.Unit = device.Microvolts
	}
	return channel, scale
}
