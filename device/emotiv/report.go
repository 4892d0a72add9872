package emotiv

import "encoding/binary"

const (
	reportSize = 32
	electrodes = 14

	// Counts to a microvolt.
	narrowCounts = 1.95
	wideCounts   = 7.8

	// batterySlot is the place in the cycle of the 14-bit report whose first byte
	// tells the charge instead of counting.
	batterySlot = 128

	// The second byte of a 16-bit report.
	typeEEG    = 0x10
	typeMotion = 0x20
)

// labels are in the order of the reports, which is not that of Emotiv's exports.
var labels = [electrodes]string{"F3", "FC5", "AF3", "F7", "T7", "P7", "O1", "O2", "P8", "T8", "F8", "AF4", "FC6", "F4"}

// charge is the battery's, in per cent, for the first byte from 226 upwards.
var charge = [...]float64{0.4, 0.9, 1.4, 2, 2.8, 3.6, 5, 12, 20, 32, 46, 55, 62, 67, 72, 77, 82, 85, 89, 93, 97, 100}

// A report is one as the headset made it, before encryption.
type report [reportSize]byte

// field returns the 14 bits from the given one, counting from the highest bit of
// the first byte.
func (r *report) field(bit int) int {
	return int(binary.BigEndian.Uint32(r[bit/8:]) >> (32 - 14 - bit%8) & (1<<14 - 1))
}

func (r *report) word(at int) uint16 { return binary.LittleEndian.Uint16(r[at:]) }

// narrow decodes a 14-bit report. After the counter come seven channels, the
// quality, a field of unknown use, seven more channels and the gyroscope.
func (e *Reader) narrow(r *report, counter int) {
	const half = electrodes / 2
	for c := range e.row {
		e.row[c] = float64(r.field(8+14*(c+c/half*2))) / narrowCounts
	}
	e.readings.Gyroscope = [3]int{int(r[29]), int(r[30])}
	switch {
	case counter == batterySlot:
		if e.readings.Battery = 0; r[0] >= 226 {
			e.readings.Battery = charge[min(int(r[0])-226, len(charge)-1)]
		}
	case counter < 16 || counter >= 64:
		e.rateContact(counter%64, r.field(8+14*half))
	}
}

// wide decodes a 16-bit report. After the counter and the type come seven channels,
// the quality and seven more channels.
func (e *Reader) wide(r *report, counter int) {
	const half = electrodes / 2
	for c := range e.row {
		e.row[c] = float64(r.word(2+2*(c+c/half))) / wideCounts
	}
	switch {
	case counter == e.layout.cycle-1:
		// The level runs from 92 to 117 at 256 Hz, and is halved at 128 Hz.
		level := float64(r[16]) * 256 / float64(e.layout.cycle)
		e.readings.Battery = 100 * max(0, min((level-92)/(117-92), 1))
	case counter < 16:
		e.rateContact(counter, int(r.word(16)))
	}
}

// rateContact records the quality that comes at a turn. The electrodes take turns,
// and then the last four go round and round.
func (e *Reader) rateContact(turn, quality int) {
	if turn >= electrodes {
		turn = electrodes - 4 + (turn-electrodes)%4
	}
	e.readings.Quality[turn] = quality
	e.d.SetContact(turn, quality >= e.minQuality)
}

func (e *Reader) motion(r *report) {
	for i := range 3 {
		e.readings.Gyroscope[i] = int(int16(r.word(2 + 2*i)))
		e.readings.Acceleration[i] = float64(int16(r.word(8+2*i))) / 16384
		e.readings.Magnetometer[i] = int(int16(r.word(14 + 2*i)))
	}
}
