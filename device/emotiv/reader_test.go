package emotiv

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
)

const serial = "UD2016010300ABCD"

func opener(s Settings) devicetest.Opener {
	return func(r io.Reader) (device.Source, error) { return NewReader(r, s) }
}

var plain, keyed = opener(Settings{}), opener(Settings{Serial: serial})

func count(i, channel int) int { return 8000 + 37*channel + i*i*(channel+7)%301 }

// quality is poor only for the electrode at the third turn, which is AF3.
func quality(counter int) int {
	if counter%64 == 2 {
		return 8
	}
	return 500
}

// narrowReports builds each report as one long number.
func narrowReports(from, to int) (reports [][]byte) {
	for i := from; i < to; i++ {
		bits := big.NewInt(int64(i % 129))
		if i%129 == batterySlot {
			bits.SetInt64(236)
		}
		put := func(width uint, v int) { bits.Lsh(bits, width).Or(bits, big.NewInt(int64(v))) }
		for c := range electrodes {
			if c == 7 {
				put(14, quality(i%129))
				put(14, 0)
			}
			put(14, count(i, c))
		}
		put(24, 0x686c00)
		reports = append(reports, bits.FillBytes(make([]byte, reportSize)))
	}
	return reports
}

func wideReports(from, to, rate int) (reports [][]byte) {
	for i := from; i < to; i++ {
		r := []byte{byte(i % rate), typeEEG}
		for c := range electrodes {
			if c == 7 && i%rate == rate-1 {
				r = append(r, byte(112*rate/256), 0)
			} else if c == 7 {
				r = binary.LittleEndian.AppendUint16(r, uint16(quality(i%rate)))
			}
			r = binary.LittleEndian.AppendUint16(r, uint16(4*count(i, c)))
		}
		if reports = append(reports, r); i%2 == 0 && rate == 256 {
			reports = append(reports, []byte{0: byte(i / 2), 1: typeMotion, 2: 0xff, 3: 0xff, 11: 0x40, 18: 9, 31: 0})
		}
	}
	return reports
}

func encrypt(reports [][]byte, pattern int) (sealed [][]byte) {
	all, _ := keys(serial)
	for _, r := range reports {
		r = slices.Clone(r)
		all[pattern].block.Encrypt(r, r)
		all[pattern].block.Encrypt(r[16:], r[16:])
		for i := range r {
			r[i] ^= all[pattern].mask
		}
		sealed = append(sealed, r)
	}
	return sealed
}

func pack(reports [][]byte) []byte { return slices.Concat(reports...) }

func text(reports [][]byte) (p []byte) {
	for _, r := range reports {
		p = fmt.Appendf(p, "32\r\n  %s\r\n", strings.Trim(fmt.Sprintf("%d", r), "[]"))
	}
	return p
}

func TestConformance(t *testing.T) {
	for name, c := range map[string]devicetest.Case{
		"14-bit": {Open: keyed, Data: pack(encrypt(narrowReports(110, 138), 0)), Recovers: 10},
		"16-bit": {Open: keyed, Data: pack(encrypt(wideReports(240, 266, 256), 2)), Recovers: 10},
		"text":   {Open: plain, Data: text(narrowReports(120, 134))},
	} {
		t.Run(name, func(t *testing.T) { devicetest.Run(t, c) })
	}
	devicetest.Steady(t, devicetest.Case{Open: keyed, Data: pack(encrypt(narrowReports(0, 129), 0))})
	devicetest.Steady(t, devicetest.Case{Open: plain, Data: text(wideReports(0, 256, 256))})
}

func TestKeys(t *testing.T) {
	for _, c := range []struct {
		serial, cipher, plain string
		pattern               int
	}{
		{"7891", "084d99773edbd4f03f596efb464229a524556df93e9319f31e1bc4b7f152a9f1", "3080d262aecb49c07f1e271787000000020f1e2ce38344de1ec3546000686ceb", 0},
		{"UD20160103001874", "aa861c3c4abc36235bfb3e6719a8a4a7e112c8b7c01fb94570afe4301a980d66", "9010947d7f7d927dd080897d577d8e7d0c00d172bd7db87d9d7d0886377fd394", 2},
	} {
		all, err := keys(c.serial)
		require.NoError(t, err)
		var r report
		_, err = hex.Decode(r[:], []byte(c.cipher))
		require.NoError(t, err)
		all[c.pattern].decrypt(&r)
		assert.Equal(t, c.plain, hex.EncodeToString(r[:]))
	}
}

func TestEveryLayoutIsFound(t *testing.T) {
	for _, c := range []struct {
		reports [][]byte
		rate    float64
	}{{narrowReports(3, 300), 128}, {wideReports(3, 300, 128), 128}, {wideReports(3, 300, 256), 256}} {
		for pattern := -1; pattern < len(patterns); pattern++ {
			reports := c.reports
			if pattern >= 0 {
				reports = encrypt(reports, pattern)
			}
			windows := append([]byte{0}, bytes.Join(reports, []byte{0})...)
			for _, data := range [][]byte{pack(reports), windows, text(reports), append(devicetest.Noise(45), pack(reports)...)} {
				assert.Equal(t, pattern < 0, Match(data[7:min(len(data), 5000)]))
				got := devicetest.Decode(t, keyed, data)
				require.Equal(t, 297, got.Len())
				assert.Equal(t, c.rate, got.Info.Channels[0].Rate)
				for c, x := range got.Samples {
					assert.InDelta(t, float64(count(299, c))/1.95, x[296], 1e-9)
					assert.Equal(t, c == 2, got.NoContact[c][296])
				}
			}
		}
	}
}

func TestReadings(t *testing.T) {
	good := [14]int{500, 500, 8, 500, 500, 500, 500, 500, 500, 500, 500, 500, 500, 500}
	for _, c := range []struct {
		reports [][]byte
		want    Readings
	}{
		{narrowReports(0, 131), Readings{Counter: 1, Battery: 46, Quality: good, Gyroscope: [3]int{104, 108}}},
		{wideReports(0, 131, 128), Readings{Counter: 2, Battery: 80, Quality: good}},
		{wideReports(0, 256, 256), Readings{
			Counter: 255, Battery: 80, Quality: good, Gyroscope: [3]int{-1}, Acceleration: [3]float64{1: 1}, Magnetometer: [3]int{2: 9},
		}},
	} {
		r, err := NewReader(bytes.NewReader(pack(c.reports)), Settings{MinQuality: -1})
		require.NoError(t, err)
		assert.NotContains(t, devicetest.Read(t, r).NoContact[2], true)
		assert.Equal(t, c.want, r.Readings())
	}
}

func TestFaultsDoNotShiftTime(t *testing.T) {
	clean := pack(encrypt(narrowReports(0, 200), 0))
	const at = 20 * reportSize
	check := func(data []byte, lost int) {
		t.Helper()
		got := devicetest.Decode(t, keyed, data)
		require.Equal(t, 200, got.Len())
		require.Len(t, devicetest.NaNs(got.Samples[0]), lost)
		require.NotEmpty(t, got.Status.Problems)
	}
	check(slices.Delete(slices.Clone(clean), at, at+100*reportSize), 100)
	check(slices.Delete(slices.Clone(clean), at+3, at+4), 1)
	check(slices.Insert(slices.Clone(clean), at, devicetest.Noise(5000)...), 0)
	check(slices.Concat(clean[:at], clean[at-reportSize:]), 0)
	check(slices.Delete(slices.Clone(clean), 198*reportSize, 199*reportSize), 1)
	for counter := range 256 {
		if reports := narrowReports(0, 200); counter != 20 {
			reports[20][0] = byte(counter)
			check(pack(reports), 1)
		}
	}
}

func TestRateThatTheCounterCannotTell(t *testing.T) {
	data := pack(wideReports(0, 50, 256))
	assert.Contains(t, devicetest.Decode(t, plain, data).Status.Problems[0], "128 is assumed")
	got := devicetest.Decode(t, opener(Settings{Rate: 256}), data)
	assert.Equal(t, 256.0, got.Info.Channels[0].Rate)
	assert.Zero(t, got.Status)
}

func TestRefusals(t *testing.T) {
	data := pack(encrypt(narrowReports(0, 200), 0))
	for want, s := range map[string]Settings{
		"give the dongle's serial":   {},
		`serial number "1234"`:       {Serial: "1234"},
		"not a serial number":        {Serial: "123"},
		"must be 128 or 256":         {Serial: serial, Rate: 100},
		"14-bit reports come at 128": {Serial: serial, Rate: 256},
	} {
		_, err := NewReader(bytes.NewReader(data), s)
		assert.ErrorContains(t, err, want)
	}
	for _, data := range [][]byte{nil, make([]byte, 9000), []byte("a line of text, longer than a report")} {
		assert.False(t, Match(data))
		_, err := plain(bytes.NewReader(data))
		assert.Error(t, err)
	}
}

func TestRealCaptures(t *testing.T) {
	const plus = "UD20160103001874"
	for name, c := range map[string]struct {
		serial                 string
		rate                   float64
		reports, lost, skipped int64
		first                  []float64
		counter                int // the last
		battery                float64
	}{
		"emotiv_dump_dev_hidraw":      {"7891", 128, 3946, 0, 32, []float64{4227.692, 5010.256, 7768.718}, (48 + 3945) % 129, 2.8},
		"epocplus_" + plus + "_1.bin": {plus, 256, 2134, 4, 0, []float64{4121.538, 4118.846, 4121.282, 4227.692}, (144 + 2137) % 256, 92},
		"epocplus_" + plus + "_2.bin": {plus, 256, 1901, 0, 0, []float64{4127.949, 4127.180, 4128.718, 4126.282}, (7 + 1900) % 256, 88},
		"epocplus_" + plus + "_3.bin": {plus, 256, 1376, 0, 0, []float64{4126.154, 4128.462, 4128.846, 4129.359}, (121 + 1375) % 256, 88},
		"epoc_data.txt":               {"", 128, 54, 0, 2, []float64{4363.590, 4765.128, 4250.256}, 4, 46},
		"epocplusdata.txt":            {"", 256, 31, 4, 0, []float64{4121.538}, 178, -1},
		"test_package.data":           {"", 128, 1, 0, 0, []float64{4202.051, 8273 / 1.95, 8092 / 1.95, 13: 9696 / 1.95}, 25, -1},
	} {
		t.Run(name, func(t *testing.T) {
			data := devicetest.Capture(t, "emotiv", name)
			assert.Equal(t, strings.HasSuffix(name, ".txt"), Match(data[:min(len(data), 5<<10)]))
			r, err := NewReader(bytes.NewReader(data), Settings{Serial: c.serial})
			require.NoError(t, err)
			got := devicetest.Read(t, r)
			require.NoError(t, got.Err)
			assert.Equal(t, c.rate, got.Info.Channels[0].Rate)
			assert.EqualValues(t, c.reports+c.lost, got.Len())
			assert.Equal(t, c.lost, got.Status.Lost)
			assert.Equal(t, c.skipped, got.Status.SkippedBytes)
			assert.Equal(t, c.counter, r.Readings().Counter)
			assert.InDelta(t, c.battery, r.Readings().Battery, 1e-9)
			for i, want := range c.first {
				if want != 0 {
					assert.InDelta(t, want, got.Samples[i][0], 1e-3, labels[i])
				}
			}
		})
	}
}

func FuzzReports(f *testing.F) {
	devicetest.Fuzz(f, devicetest.Case{Match: Match, Open: keyed, Data: pack(narrowReports(120, 134))},
		pack(wideReports(250, 264, 256)), pack(wideReports(120, 134, 128)), pack(encrypt(narrowReports(0, 14), 0)))
}

func FuzzText(f *testing.F) {
	devicetest.Fuzz(f, devicetest.Case{Match: Match, Open: plain, Data: text(narrowReports(127, 130))}, text(wideReports(120, 134, 128)))
}

func BenchmarkEncrypted(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: keyed, Data: pack(encrypt(narrowReports(0, 60*128), 0))})
}

func BenchmarkText(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: plain, Data: text(wideReports(0, 60*256, 256))})
}
