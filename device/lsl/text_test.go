package lsl

import (
	"math"
	"net/netip"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestUnits(t *testing.T) {
	for _, c := range []struct {
		described channelInfo
		unit      string
		scale     float64
		aux       bool
	}{
		{channelInfo{Label: "O2"}, "uV", 1, false},
		{channelInfo{Label: "O2", Unit: "V"}, "uV", 1e6, false},
		{channelInfo{Label: "O2", Type: "eeg", Unit: "0"}, "uV", 1e6, false},
		{channelInfo{Label: "VEOG", Type: "eog", Unit: "-6"}, "uV", 1, false},
		{channelInfo{Label: "O2", Unit: "counts"}, "counts", 1, false},
		{channelInfo{Label: "Right AUX", Unit: "microvolts"}, "uV", 1, true},
		{channelInfo{Label: "TRG", Type: "stim", Unit: "0"}, "0", 1, true},
		{channelInfo{Label: "Attention"}, "", 1, false},
		{channelInfo{Label: "Counter"}, "", 1, true},
	} {
		channel, scale := (&streamInfo{Type: "EEG", Channels: []channelInfo{c.described}}).channel(0)
		assert.Equal(t, []any{c.unit, c.scale, c.aux}, []any{channel.Unit, scale, channel.Aux}, "%+v", c.described)
	}
	channel, _ := new(streamInfo).channel(4)
	assert.Equal(t, "5", channel.Label)
}

func TestQueries(t *testing.T) {
	info := eeg("Bob's and", "float32")
	for predicate, want := range map[string]bool{
		"": true, "type='EEG'": true, "type='eeg'": false, `name="Bob's and"`: true, "type!='EEG'": false,
		"channel_count='2' and nominal_srate=100.0": true, "channel_count>2": false, "nominal_srate <= 100": true,
		"type='EEG' or type='x' and name='x'": true, "(type='EEG' or type='x') and name='x'": false,
		"not(type='x') and starts-with(name,'Bob') and contains(/info/source_id, 'al 1')": true,
		"starts-with(name,'and')": false, "colour='red'": false, "not(colour)": true, "name": true,
		"type='EEG' and": false, "(type='EEG'": false, "type='EEG')": false, "count(desc)=1": false,
		strings.Repeat("(", 1<<15): false,
	} {
		assert.Equal(t, want, info.matches(predicate), "%.80s", predicate)
	}
}

func TestTimeReply(t *testing.T) {
	offset, trip, ok := parseTimeReply([]byte(" 7 10 1.11e2 112"), 7, 13)
	assert.Equal(t, []any{-100.0, 2.0, false}, []any{offset, trip, ok}, "a round trip of 2 s is too long")
	offset, trip, ok = parseTimeReply([]byte(" 7 10 110.25 110.75"), 7, 11)
	assert.Equal(t, []any{-100.0, 0.5, true}, []any{offset, trip, ok})
	for _, reply := range []string{" 6 10 110.25 110.75", " 7 10 NaN 110", " 7 10", ""} {
		_, _, ok = parseTimeReply([]byte(reply), 7, 11)
		assert.False(t, ok, reply)
	}
}

func TestConfig(t *testing.T) {
	n, err := parseConfig(strings.NewReader("\ufeff; ours\r\n[lab]\r\nKnownPeers = {amp, 127.0.0.2} ; two\r\nSessionID=b\r\n" +
		"[multicast]\nResolveScope = link\n[ports]\nIPv6 = disable\nMulticastPort = 1\nBasePort = 2\nPortRange = 3"))
	require.NoError(t, err)
	assert.Equal(t, &Network{Peers: []string{"amp", "127.0.0.2"}, Session: "b", TTL: 1, DiscoveryPort: 1, BasePort: 2, PortRange: 3}, n)

	for text, want := range map[string]string{
		"[multicast]\nResolveScope = here": `line 2: ResolveScope cannot be "here"`,
		"[ports]\nBasePort = 70000":        "line 2: BasePort",
		"[lab":                             "line 1",
	} {
		_, err := parseConfig(strings.NewReader(text))
		assert.ErrorContains(t, err, want)
	}
	t.Setenv("LSLAPICFG", filepath.Join(t.TempDir(), "missing.cfg"))
	_, err = loadConfig()
	assert.ErrorContains(t, err, "missing.cfg")
}

// FuzzText gives each parser of text what a peer or a file could hold.
func FuzzText(f *testing.F) {
	info := eeg("Amp", "int16")
	info.UID = "u"
	f.Add("id\r\n" + string(info.marshal()))
	f.Add("LSL:shortinfo\r\nnot(type='x') and contains(name, 'A') or channel_count>1\r\n16572 id\r\n")
	f.Add("LSL:timedata\r\n1 2.5\r\n")
	f.Add(" 7 10 110.25 110.75")
	f.Add("[lab]\nKnownPeers = {a, b}\n")
	o := &Outlet{info: info, clock: newClock()}
	f.Fuzz(func(t *testing.T, text string) {
		o.answer(text, 1)
		_, _ = parseConfig(strings.NewReader(text))
		if offset, _, ok := parseTimeReply([]byte(text), 7, 11); ok {
			require.False(t, math.IsNaN(offset) || math.IsInf(offset, 0))
		}
		r := resolver{scope: new(scope), id: "id", found: map[string]Stream{}}
		r.take([]byte(text), loopback)
		for _, s := range r.found {
			require.Equal(t, []netip.Addr{loopback, loopback}, []netip.Addr{s.data.Addr(), s.service.Addr()})
		}
		if described, err := parseInfo([]byte(text)); err == nil {
			_, scale := described.channel(0)
			require.Positive(t, scale)
		}
	})
}
