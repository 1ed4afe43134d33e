package textfile

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tristim/tristim/internal/expect"
)

func TestOneTableInManyForms(t *testing.T) {
	want := &Table{Columns: []string{"R", "G"}, Names: []string{"1", "2"}, Rows: [][]float64{{0.5, 2}, {-3, 1500}}}
	for _, text := range []string{
		"patch,R,G\n1,0.5,2\n2,-3,1500\n",
		"Responses of Monday\n\nID;R;G;\n1;0,5;2;\n# a comment\n2;−3;1,5e3;",
		"\tR\tG\n1\t0.5\t2\n2\t-3\t1500\n\n",
		"R,Patch,G\n0.5,1,2\n-3,2,1500\n",
		"No.  R  G\n1  .5  2\n2  -3  1500\n",
		`"Sample name", "R", "G"` + "\n" + `"1", "0,5", "2"` + "\n" + `"2", "-3", "1500"`,
	} {
		got, err := parseTable(text)
		expect.NoError(t, err)
		expect.Equal(t, text, cmp.Diff(want, got), "")
	}
}

func TestTablesThatAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"R,G\n":                     "no row of numbers",
		"R,G\n1,2\n3\n4,5":          "line 3 has 1 cells",
		"R;G\n1;2\n1,500;2":         `"1,500" is not a number`,
		"R,G,B\n1,2,3\n1,NaN,3":     "line 3",
		"R,G,B\n1,2,n/a\n1,2,3":     "line 2",
		"R,G,B\n1,2,\n1,2,3\n4,5,6": "line 2",
	} {
		_, err := parseTable(text)
		expect.Error(t, err, want)
	}
}

func FuzzTable(f *testing.F) {
	f.Add("patch,R,G\n1,0.5,2\n2,-3,1500\n")
	f.Fuzz(func(t *testing.T, text string) {
		table, err := parseTable(text)
		if err != nil {
			return
		}
		for _, row := range table.Rows {
			expect.Equal(t, "cells", len(row), len(table.Rows[0]))
		}
	})
}
