package gamutop

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

func TestMunsellSetMatchesItsTable(t *testing.T) {
	g, err := Run(t.Context(), Request{Spectra: true, Illuminant: "D65", Files: []string{testenv.Data(t, "spectra", "Munsell1269.dat")}})
	expect.NoError(t, err)
	expect.Equal(t, "cells", g.FilledCells, 347)
	expect.Near(t, "volume", g.Volume, 160_850, 100)
	table, err := os.ReadFile(testenv.Data(t, "expected", "munsell_D65.csv"))
	expect.NoError(t, err)
	for level, line := range strings.Fields(string(table))[1:] {
		for hue, cell := range strings.Split(line, ",")[1:] {
			var want, got float64
			_, err := fmt.Sscan(cell, &want)
			expect.NoError(t, err)
			if chroma := g.Chroma[level][hue]; chroma != nil {
				got = *chroma
			}
			expect.Near(t, fmt.Sprint("cell ", level, hue), got, want, 0.05)
		}
	}
}

func BenchmarkGamutOfAsManySpectraAsSOCS(b *testing.B) {
	var text strings.Builder
	text.WriteString("name")
	for nm := 380; nm <= 780; nm += 5 {
		fmt.Fprint(&text, ",", nm)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 53_361 {
		fmt.Fprint(&text, "\nsample ", i)
		level, swing, phase := random.Float64(), random.Float64(), 7*random.Float64()
		for nm := 380.0; nm <= 780; nm += 5 {
			fmt.Fprintf(&text, ",%.4f", level*(1+swing*math.Sin(nm/50+phase))/2)
		}
	}
	path := filepath.Join(b.TempDir(), "spectra.csv")
	expect.NoError(b, os.WriteFile(path, []byte(text.String()), 0o666))
	for b.Loop() {
		_, err := Run(b.Context(), Request{Spectra: true, Files: []string{path}})
		expect.NoError(b, err)
	}
}
