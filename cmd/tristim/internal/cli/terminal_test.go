package cli

import (
	"io"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/internal/expect"
)

func TestYesDoesNotStandForACalibration(t *testing.T) {
	command := &cobra.Command{}
	command.Flags().Bool("yes", true, "")
	command.SetIn(strings.NewReader(""))
	operator := newTerminal(&output{command: command, stderr: io.Discard})
	expect.NoError(t, sequence.Confirm(t.Context(), operator, sequence.CapLens, "Cap the lens."))
	expect.Error(t, sequence.Confirm(t.Context(), operator, sequence.CalibrateRadiometer, "Cap the meter."), "--yes cannot stand")
}
