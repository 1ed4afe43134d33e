package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
)

func jobsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "jobs",
		Short: "List the daemon's jobs",
		Example: `  tristim jobs
  tristim jobs show 3`,
		Args: cobra.NoArgs,
		RunE: action(func(ctx context.Context, out *output, _ []string) error {
			client, err := out.daemon()
			if err != nil {
				return err
			}
			list, err := client.List(ctx)
			if err != nil {
				return err
			}
			return show(out, list, func(w io.Writer, list []jobs.Job) {
				for _, job := range list {
					printJob(w, job)
				}
			})
		}),
	}
	addSettingsFlags(command)
	command.AddCommand(jobCommand("show", "Show a job", (*daemon.Client).Get),
		jobCommand("cancel", "Cancel a job", (*daemon.Client).Cancel),
		jobCommand("resume", "Resume a job that failed, was cancelled or was interrupted", (*daemon.Client).Resume))

	var answer string
	answering := jobCommand("answer", "Tell a waiting job that the operator has done what it asks",
		func(c *daemon.Client, ctx context.Context, id string) (jobs.Job, error) {
			return c.Answer(ctx, id, 0, sequence.Answer(answer))
		})
	answering.Flags().StringVar(&answer, "with", string(sequence.Continue), "the `ANSWER`: continue, redo or stop")
	command.AddCommand(answering)
	return command
}

func jobCommand(name, short string, call func(*daemon.Client, context.Context, string) (jobs.Job, error)) *cobra.Command {
	return &cobra.Command{
		Use:     name + " ID",
		Short:   short,
		Example: "  tristim jobs " + name + " 3",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			client, err := out.daemon()
			if err != nil {
				return err
			}
			job, err := call(client, ctx, args[0])
			if err != nil {
				return err
			}
			return show(out, job, printJob)
		}),
	}
}

func (o *output) daemon() (*daemon.Client, error) {
	settings, err := o.settings()
	if err != nil {
		return nil, err
	}
	client, err := daemon.Find(station.Folder(settings.Data), settings.Serve.Token)
	if client == nil && err == nil {
		err = fmt.Errorf("no daemon is serving %s: start one with tristim serve", settings.Data)
	}
	return client, err
}

func printJob(w io.Writer, job jobs.Job) {
	detail := job.Error
	if job.Question != nil {
		detail = job.Question.Text
	} else if job.State == jobs.Running {
		detail = job.Progress.Step
	}
	fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\n", job.ID, job.Kind, job.Name, job.State, detail)
}
