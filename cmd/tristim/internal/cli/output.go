package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

// output sends results to standard output, and progress and warnings to standard error.
type output struct {
	command *cobra.Command
	stdout  io.Writer
	stderr  io.Writer
	json    bool
	// serious are the serious warnings that have been printed.
	serious warn.List
}

func newOutput(command *cobra.Command) *output {
	asJSON, _ := command.Flags().GetBool("json") // the root defines it
	return &output{command: command, stdout: command.OutOrStdout(), stderr: command.ErrOrStderr(), json: asJSON}
}

func (o *output) warn(warnings warn.List) {
	for _, warning := range warnings {
		fmt.Fprintln(o.stderr, "warning:", warning)
	}
	o.serious.Add(warnings.Only(warn.LevelSerious)...)
}

// checkStrict fails a command that was given --strict and had a serious warning.
func (o *output) checkStrict() error {
	if len(o.serious) == 0 || o.flag("strict") != "true" {
		return nil
	}
	return fmt.Errorf("--strict: the result has a serious warning (%s), so do not rely on it", o.serious[0].Code)
}

// printCalibrationVerdict prints what an image records of its calibration, if anything.
func printCalibrationVerdict(w io.Writer, verdict *xyzimage.Verdict) {
	if verdict != nil {
		fmt.Fprintf(w, "Calibration: %s\n", verdict)
	}
}

func (o *output) step(message string) { fmt.Fprintln(o.stderr, message) }

// show prints a result as JSON, or as text in which tabs align columns.
func show[T any](o *output, result T, text func(io.Writer, T)) error {
	if o.json {
		encoder := json.NewEncoder(o.stdout)
		encoder.SetEscapeHTML(false)
		return encoder.Encode(result)
	}
	table := tabwriter.NewWriter(o.stdout, 0, 0, 2, ' ', 0)
	text(table, result)
	return table.Flush()
}

// optional formats a number that may be absent.
func optional(format string, v *float64) string {
	if v == nil {
		return "-"
	}
	return fmt.Sprintf(format, *v)
}

// showBatch prints a batch's results, and fails if any of its inputs did. failed completes "2 of 5 ...".
func showBatch[R any](o *output, batch *ops.Batch[R], failed string, text func(io.Writer, R)) error {
	o.warn(batch.WarningDetails)
	err := show(o, batch, func(w io.Writer, batch *ops.Batch[R]) {
		for _, result := range batch.Files {
			text(w, result)
		}
	})
	if err == nil && len(batch.Failed) > 0 {
		return fmt.Errorf("%d of %d %s", len(batch.Failed), len(batch.Failed)+len(batch.Files), failed)
	}
	return err
}

// printEstimated says for what an image's colours were computed from spectra, if they were.
func printEstimated(w io.Writer, relit string, observer int) {
	if relit != "" || observer == 10 {
		fmt.Fprintf(w, "Estimated:\tfrom spectra, under %s and for the %d° observer\n", cmp.Or(relit, "the scene's light"), cmp.Or(observer, 2))
	}
}
