package film_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/configs"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/film"
)

// A film whose dyes are triangles, with a matrix that can be worked out by hand.
const (
	plainCurve = "version: 1\ncurve: {log_exposure: [-2, -1, 0], red: [3, 1.5, 0.1], green: [3, 1.4, 0.1], blue: [3, 1.3, 0.1]}\n"
	plainLines = "scanner: {lines: [650, 550, 450]}\n"
	plainDyes  = `dyes:
  wavelengths: [400, 425, 450, 475, 500, 525, 550, 575, 600, 625, 650, 675, 700]
  cyan: [0, 0, 0, 0, 0, 0, 0, 0.25, 0.5, 0.75, 1, 0.75, 0.5]
  magenta: [0, 0, 0.2, 0.25, 0.5, 0.75, 1, 0.75, 0.5, 0.25, 0, 0, 0]
  yellow: [0.5, 0.75, 1, 0.75, 0.5, 0.25, 0, 0, 0, 0, 0, 0, 0]
`
	plainFilm = plainCurve + plainDyes + plainLines
)

func parse(t testing.TB, text string) *film.Film {
	t.Helper()
	f, err := film.Parse(text, "")
	expect.NoError(t, err)
	return f
}

func elements(f *film.Film) []float64 {
	m := f.Matrix()
	return append(append(m[0][:], m[1][:]...), m[2][:]...)
}

func TestTheMatrixIsGivenOrDerived(t *testing.T) {
	for name, keys := range map[string]string{
		"lines":  plainLines,
		"matrix": "matrix: [[1, 0, 0], [0, 1, 0], [0, -0.2, 1]]",
		"bands": `scanner:
  wavelengths: [449, 450, 451, 549, 550, 551, 649, 650, 651]
  red: [0, 0, 0, 0, 0, 0, 0, 7, 0]
  green: [0, 0, 0, 0, 80, 0, 0, 0, 0]
  blue: [0, 1, 0, 0, 0, 0, 0, 0, 0]`,
	} {
		f := parse(t, plainCurve+plainDyes+keys)
		expect.AllNear(t, name, elements(f), []float64{1, 0, 0, 0, 1, 0, 0, -0.2, 1}, 1e-12)
		expect.Equal(t, name+" warnings", strings.Join(f.Warnings, ""), "")
	}
}

func TestDoubtsAreWarnedOf(t *testing.T) {
	wide := "scanner: {wavelengths: [400, 450, 550, 650, 700], red: [0, 0, 0, 1, 0], green: [0, 0, 1, 0, 0], blue: [0, 1, 0, 0, 0]}"
	expect.Contains(t, strings.Join(parse(t, plainCurve+plainDyes+wide).Warnings, ""), "bands are wide")
	transposed := "matrix: [[1, 0, 0], [0, 1, -0.2], [0, 0, 1]]"
	expect.Contains(t, strings.Join(parse(t, plainCurve+plainDyes+transposed).Warnings, ""), "18% grey")
}

func TestTheExampleIsLabelledAndRaisesNoDoubt(t *testing.T) {
	f := parse(t, configs.ExampleFilm)
	expect.Equal(t, "illustrative", f.Illustrative, true)
	expect.Equal(t, "warnings", strings.Join(f.Warnings, ""), "")
}

func TestDyesInAFileMayBeInAnyOrder(t *testing.T) {
	dir := t.TempDir()
	table := "nm,yellow,cyan,magenta\n"
	for nm := 400.0; nm <= 700; nm += 10 {
		triangle := func(peak float64) float64 { return max(0, 1-math.Abs(nm-peak)/100) }
		table += fmt.Sprintf("%g,%.3f,%.3f,%.3f\n", nm, 0.5*triangle(450), 2*triangle(650), triangle(550))
	}
	path := filepath.Join(dir, "film.yaml")
	expect.NoError(t, os.WriteFile(filepath.Join(dir, "dyes.csv"), []byte(table), 0o600))
	expect.NoError(t, os.WriteFile(path, []byte(plainCurve+plainLines+"dyes: {file: dyes.csv}"), 0o600))
	f, err := film.Load(path)
	expect.NoError(t, err)
	expect.AllNear(t, "matrix", elements(f), []float64{0.5, 0, 0, 0, 1, 0, 0, 0, 2}, 1e-12)
}

func TestBadFilmsAreRefused(t *testing.T) {
	for _, c := range []struct{ old, with, says string }{
		{"version: 1", "version: 2", "newer"},
		{"[3, 1.4, 0.1]", "[3, 3, 0.1]", "green does not fall from log exposure -2 to -1"},
		{"[3, 1.5, 0.1]", "[0.1, 1.5, 3]", "red does not fall"},
		{"[3, 1.5, 0.1]", "[3, 1,5, 0,1]", "red has 5 densities for 3"},
		{"[3, 1.5, 0.1]", "[3000, 1500, 100]", "not the scan's values"},
		{"[3, 1.5, 0.1]", "[3, .nan, 0.1]", "value 2 of red is NaN"},
		{"[-2, -1, 0]", "[-2, -2, 0]", "out of order"},
		{"[-2, -1, 0]", "[1, 10, 100]", "log10 of the exposure"},
		{"[-2, -1, 0]", "[]", "two points"},
		{"[400, 425,", "[425, 400,", "ascending"},
		{"[400, 425,", "[420, 425,", "covers only"},
		{"cyan: [0,", "cyan: [", "cyan has 12 values for 13"},
		{"cyan: [0,", "cyan: [.inf,", "finite"},
		{"cyan: [0,", "cyan: [2,", "cyan peaks at 400 nm"},
		{"yellow: [0.5,", "yellow: [50,", "give spectral densities"},
		{"dyes:", "dyes:\n  file: dyes.csv", "either a file"},
		{plainDyes, "dyes: {file: absent.csv}\n", "absent.csv"},
		{"[650, 550, 450]", "[450, 550, 650]", "red peaks at 450"},
		{"[650, 550, 450]", "[650, 500, 500]", "do not tell the dyes apart"},
		{"[650, 550, 450]", "[650, 550]", "three lines"},
		{plainLines, "", "give either matrix"},
		{plainLines, plainLines + "matrix: [[1]]", "give either matrix"},
		{plainLines, "matrix: [[1, 0], [0, 1]]", "three rows"},
		{plainLines, "matrix: [[1, 0, 0], [0, 1, 1], [0, 2, 2]]", "singular"},
		{plainLines, "matrix: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]", "singular"},
		{plainLines, "matrix: [[9, 0, 0], [0, 9, 0], [0, 0, 9]]", "18% grey"},
	} {
		t.Run(c.says, func(t *testing.T) {
			_, err := film.Parse(strings.Replace(plainFilm, c.old, c.with, 1), t.TempDir())
			expect.Error(t, err, c.says)
		})
	}
}

func FuzzFilm(f *testing.F) {
	f.Add(plainCurve + plainLines + plainDyes)
	f.Add(configs.ExampleFilm)
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\`) {
			t.Skip("it could name a file outside the test's folder")
		}
		if parsed, err := film.Parse(text, dir); (parsed == nil) == (err == nil) {
			t.Errorf("got a film %v and an error %v", parsed, err)
		}
	})
}
