package sim

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vigil/vigil/device"
)

// A Source is a simulated session. It is a [device.Source] that delivers a second
// at a time, as fast as it is read.
type Source struct {
	info     device.Info
	rate     float64
	duration float64
	second   float64 // at which the next block starts
	lost     int64

	actor            actor
	body             *body
	lungs            lungs
	leads            []*lead // for each channel; nil for Resp and ECD
	muscle, dropouts mishaps
	bursts, gaps     []mishap // of the present block
}

// New returns a source that acts out s. It keeps no reference to the slices of s.
func New(s Settings) (*Source, error) {
	s = s.withDefaults()
	if err := s.check(); err != nil {
		return nil, err
	}
	stream := func(part string) random { return newRandom(s.Person.Seed, s.Seed, part) }
	src := &Source{
		info:     device.Info{Format: "sim"},
		rate:     s.Rate,
		actor:    actor{random: stream("actor"), script: s.Script},
		body:     newBody(s, stream),
		lungs:    lungs{random: stream("lungs")},
		muscle:   newMishaps(stream("muscle"), "artefact", s.Muscle, span{0.3, 1.5}),
		dropouts: newMishaps(stream("dropouts"), "dropout", s.Dropouts, span{0.1, 1.2}),
	}
	for _, p := range s.Script {
		src.duration += p.Duration
	}
	for _, label := range s.Channels {
		if err := src.addChannel(label, stream); err != nil {
			return nil, err
		}
	}
	return src, nil
}

func (s *Source) addChannel(label string, stream func(string) random) error {
	known := channelLabels()
	k := slices.IndexFunc(known, func(l string) bool { return strings.EqualFold(l, label) })
	if k < 0 {
		return fmt.Errorf("sim: no channel %q; there are %s", label, strings.Join(known, ", "))
	}
	ch := device.Channel{Label: known[k], Rate: s.rate}
	if slices.ContainsFunc(s.info.Channels, func(c device.Channel) bool { return c.Label == ch.Label }) {
		return fmt.Errorf("sim: channel %s is asked for twice", ch.Label)
	}
	var l *lead
	switch ch.Label {
	case respLabel:
		ch.Rate = 1
	case ecdLabel:
		ch.Aux = true
	default:
		ch.Unit = device.Microvolts
		l = &lead{&sites[k], newBackground(stream(ch.Label), s.rate), muscle{random: stream(ch.Label + " muscle")}}
		for p, weight := range l.mix {
			s.body.needed[p] = s.body.needed[p] || weight != 0
		}
	}
	s.info.Channels, s.leads = append(s.info.Channels, ch), append(s.leads, l)
	return nil
}

// Record returns the whole of a session. It refuses one of more than
// [device.MaxRecording] samples, which must be streamed with [New].
func Record(s Settings) (*device.Recording, error) {
	src, err := New(s)
	if err != nil {
		return nil, err
	}
	var samples float64
	for _, c := range src.info.Channels {
		samples += math.Ceil(c.Rate * src.duration)
	}
	if samples > device.MaxRecording {
		return nil, fmt.Errorf("sim: the session has %.0f samples, and a recording holds at most %d", samples, device.MaxRecording)
	}
	src.info.Duration = src.duration // ReadAll sizes its storage by it
	rec, err := device.ReadAll(src)
	rec.Name = "simulation"
	return rec, err
}

// Info describes the channels. The format is "sim".
func (s *Source) Info() device.Info { return s.info }

// Status counts the samples lost in dropouts so far.
func (s *Source) Status() device.Status { return device.Status{Lost: s.lost} }

// Read replaces the content of b with the next second. The only error is io.EOF.
func (s *Source) Read(b *device.Block) error {
	b.Reset(len(s.leads))
	if s.second >= s.duration {
		return io.EOF
	}
	c := newClock(s.rate, s.second, s.duration)
	level := s.act(b, c)
	s.body.render(c)
	s.bursts, b.Labels = s.muscle.within(s.bursts[:0], b.Labels, c)
	s.gaps, b.Labels = s.dropouts.within(s.gaps[:0], b.Labels, c)
	for _, gap := range s.gaps {
		s.lost += int64(gap.hi - gap.lo)
	}
	for k, l := range s.leads {
		switch {
		case l != nil:
			x := sized(b.Samples[k], c.n)
			l.fill(x, s.body, c, s.bursts)
			for _, gap := range s.gaps {
				for i := gap.lo; i < gap.hi; i++ {
					x[i] = math.NaN()
				}
			}
			b.Samples[k] = x
		case s.info.Channels[k].Label == ecdLabel:
			b.Samples[k] = append(b.Samples[k], s.body.ecd...)
		case s.duration-s.second > allowance:
			b.Samples[k] = append(b.Samples[k], s.breathe(level))
		}
	}
	s.second++
	return nil
}

// act takes the body through the poses of a block, adds their labels to b, and
// returns the level at the block's end.
func (s *Source) act(b *device.Block, c clock) Level {
	s.body.resize(c.n)
	for lo := 0; ; {
		hi := c.index(s.actor.pose.end)
		s.body.hold(c, lo, hi)
		if lo = hi; s.actor.pose.end >= c.end || s.actor.done() {
			break
		}
		b.Labels = s.actor.advance(b.Labels)
		s.body.take(s.actor.pose)
	}
	if c.last {
		b.Labels = s.actor.finish(b.Labels)
	}
	return s.actor.pose.level
}

func (s *Source) breathe(level Level) float64 {
	flow := s.lungs.next(s.body.person, level)
	if len(s.gaps) > 0 && s.gaps[0].start <= s.second {
		return math.NaN()
	}
	return flow
}

// allowance, in samples, keeps rounding from passing a sample taken exactly at
// some time.
const allowance = 1e-6

// A clock relates the samples of one block to time.
type clock struct {
	rate, period float64
	first        float64 // number of the first sample in the stream
	n            int
	end          float64
	last         bool
}

func newClock(rate, start, duration float64) clock {
	c := clock{rate: rate, period: 1 / rate, end: min(start+1, duration), last: start+1 >= duration}
	c.first = math.Ceil(start*rate - allowance)
	c.n = int(math.Ceil(c.end*rate-allowance) - c.first)
	return c
}

func (c clock) time(i int) float64 { return (c.first + float64(i)) * c.period }

// index returns the first sample of the block that is not before t, or n.
func (c clock) index(t float64) int {
	return int(min(max(math.Ceil(t*c.rate-allowance)-c.first, 0), float64(c.n)))
}
