package accuracy

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

var everyFit = flag.Bool("every-fit", false, "measure the tables of docs/accuracy.md that compare the fits")

// TestTablesOfTheFits prints the rows of docs/accuracy.md that have a column for each fit, and checks that the page has them.
func TestTablesOfTheFits(t *testing.T) {
	if !*everyFit {
		t.Skip("it needs -every-fit: the other tests hold the main figures to limits")
	}
	page, err := os.ReadFile("../../../../docs/accuracy.md")
	expect.NoError(t, err)
	fits := map[string][]*calibrateop.Result{}
	for _, shoot := range []string{"toys-7band", "chart", "led-12band"} {
		for _, method := range []calibrate.Method{calibrate.LeastSquares, calibrate.Perceptual, calibrate.RootPolynomial} {
			request := calibrateop.Request{Shoot: testenv.Data(t, "shoots", shoot), Options: calibrate.Options{Method: method}}
			fits[shoot] = append(fits[shoot], calibrateOn(t, request))
		}
	}
	checkRow := func(name, calibratedOn string, cell func(*calibrateop.Result) string) {
		row := "|"
		for _, c := range fits[calibratedOn] {
			row += " " + cell(c) + " |"
		}
		t.Logf("%s: %s", name, row)
		expect.Equal(t, "the page has the row of "+name, strings.Contains(string(page), row), true)
	}

	for _, image := range []struct{ shoot, calibratedOn string }{
		{shoot: "toys-7band", calibratedOn: "toys-7band"},
		{shoot: "chart", calibratedOn: "chart"},
		{shoot: "toys", calibratedOn: "chart"},
		{shoot: "bright", calibratedOn: "chart"},
	} {
		dir := testenv.Data(t, "shoots", image.shoot)
		shoot, err := capture.Open(dir)
		expect.NoError(t, err)
		truth := loadXYZ(t, filepath.Join(dir, "truth.tif"))
		checkRow("the image of "+image.shoot, image.calibratedOn, func(c *calibrateop.Result) string {
			mean, p99 := score(truth, loadXYZ(t, developWith(t, c, dir)), shoot.WhitePlate.Region)
			return fmt.Sprintf("%.2f / %.2f", mean, p99)
		})
	}
	checkRow("the patches of chart", "chart", func(c *calibrateop.Result) string {
		return fmt.Sprintf("%.2f / %.2f", c.DeltaE76.Mean, c.CrossValidated.DeltaE76.Mean)
	})
	for _, shoot := range []string{"toys-7band", "led-12band"} {
		checkRow("the patches of "+shoot, shoot, func(c *calibrateop.Result) string {
			return fmt.Sprintf("%.2f", c.CrossValidated.DeltaE00.Mean)
		})
	}
}
