package sfnc_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/tristim/tristim/devices/internal/genicam"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

// aravis runs steps through Aravis's engine and returns the result of each.
func aravis(t *testing.T, description []byte, m *memory, steps []step) []string {
	t.Helper()
	testenv.Program(t, "arv-tool-0.8") // not run: it shows that the library is installed
	job, err := json.Marshal(struct {
		Description []byte          `json:"description"`
		Memory      map[uint64]byte `json:"memory"`
		Steps       []step          `json:"steps"`
	}{description, m.bytes, steps})
	expect.NoError(t, err)
	command := exec.CommandContext(t.Context(), testenv.Python(t, "ctypes"), "testdata/aravis.py")
	var complaints bytes.Buffer
	command.Stdin, command.Stderr = bytes.NewReader(job), &complaints
	output, err := command.Output()
	results := strings.Split(strings.TrimSuffix(string(output), "\n"), "\n")
	if err != nil || len(results) != len(steps) {
		t.Fatalf("Aravis gave %d results for %d steps: %v\n%s", len(results), len(steps), err, &complaints)
	}
	return results
}

func TestAravisMakesTheSameWrites(t *testing.T) {
	for _, model := range realCameras {
		t.Run(model.file, func(t *testing.T) {
			for i, got := range aravis(t, realDescription(t, model.file), model.seed(), model.steps) {
				expect.Equal(t, model.steps[i].Feature, got, model.steps[i].write)
			}
		})
	}
}

// scrambled fills each register that is read unseeded, so that a wrong address or bit shows.
type scrambled struct{ *memory }

func (s scrambled) Read(ctx context.Context, address uint64, data []byte) error {
	for at := address; at < address+uint64(len(data)); at++ {
		if _, seeded := s.bytes[at]; !seeded {
			s.bytes[at] = byte(at * 0x9e3779b97f4a7c15 >> 56)
		}
	}
	return s.memory.Read(ctx, address, data)
}

var numericNode = regexp.MustCompile(`<(?:Integer|Float|IntReg|MaskedIntReg|StructEntry|FloatReg|(?:Int)?SwissKnife|(?:Int)?Converter) [^>]*?\bName="(\w+)"`)

// usesAnEntry has a formula with X.Entry.Off, which Aravis does not evaluate as that entry's value.
const usesAnEntry = "IsPWMTriggerActivationAvailable"

func TestAravisReadsTheSameNumbers(t *testing.T) {
	for _, model := range realCameras {
		t.Run(model.file, func(t *testing.T) {
			description, m := realDescription(t, model.file), model.seed()
			nodes, err := genicam.Parse(description, scrambled{m})
			expect.NoError(t, err)
			var steps []step
			var ours []float64
			for _, match := range numericNode.FindAllSubmatch(description, -1) {
				value, err := nodes.Float(t.Context(), string(match[1]))
				if errors.Is(err, genicam.ErrDescription) {
					t.Error(err)
				} else if err == nil && string(match[1]) != usesAnEntry {
					steps, ours = append(steps, step{Feature: string(match[1]), Value: "?"}), append(ours, value)
				}
			}
			if len(steps) < 400 {
				t.Errorf("only %d numbers could be read", len(steps))
			}
			for i, text := range aravis(t, description, m, steps) {
				theirs, err := strconv.ParseFloat(text, 64)
				if err != nil || math.Abs(ours[i]-theirs) > 1e-12*math.Abs(theirs) {
					t.Errorf("%s is %v, but %s in Aravis", steps[i].Feature, ours[i], text)
				}
			}
			t.Logf("%d numbers compared", len(steps))
		})
	}
}
