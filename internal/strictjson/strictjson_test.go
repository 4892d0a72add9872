package strictjson

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"
)

type shared struct{ Rate float64 }

type model struct {
	shared
	Weights  [][]float64 `json:"w"`
	Pair     [2]int
	Optional []float64 `json:"optional,omitempty"`
	Limits   map[string]float64
	Inner    struct{ Bias float64 }
	Next     *model
	Raw      json.RawMessage
	Any      any
	Note     string
	Skipped  int `json:"-"`
}

func TestRefusedNulls(t *testing.T) {
	for data, want := range map[string]string{
		`null`:                             `byte 0, in "."`,
		`{"w":[[1,null]]}`:                 `byte 9, in ".w"`,
		`{"RATE": null}`:                   `byte 9, in ".RATE"`,
		`{"Pair":[1,null]}`:                `".Pair"`,
		`{"Pair":null}`:                    `".Pair"`,
		`{"optional":null}`:                `".optional"`,
		`{"Limits":{"a":null}}`:            `".Limits.a"`,
		`{"Inner":null}`:                   `".Inner"`,
		`{"Note":null}`:                    `".Note"`,
		`{"x":1e999,"Rate":null}`:          `".Rate"`,
		`{"Next":{"Inner":{"Bias":null}}}`: `".Next.Inner.Bias"`,
		`{"w":[1,`:                         "unexpected end",
	} {
		require.ErrorContains(t, Unmarshal([]byte(data), new(model)), want, data)
	}
}

func TestAcceptedNulls(t *testing.T) {
	var m model
	data := `{"w":[null,[3,4]],"Note":"null","Raw":[null],"Any":{"a":null},"unknown":[null],"Skipped":null}`
	require.NoError(t, Unmarshal([]byte(data), &m))
	require.Equal(t, [][]float64{nil, {3, 4}}, m.Weights)

	zero, err := json.Marshal(model{})
	require.NoError(t, err)
	require.NoError(t, Unmarshal(zero, &m))
}

// Whatever is read can be written and read again.
func FuzzUnmarshal(f *testing.F) {
	f.Add([]byte(`{"w":[null,[3]],"Next":{"Limits":{"a":1}},"Raw":null}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		var m model
		if Unmarshal(data, &m) != nil {
			return
		}
		written, err := json.Marshal(m)
		require.NoError(t, err)
		require.NoError(t, Unmarshal(written, new(model)))
	})
}
