package cli

import (
	"context"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
)

func serveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve the console, which runs the rig from a browser, and the HTTP API",
		Example: `  tristim serve --sim
  tristim serve --config lab.yaml --listen 127.0.0.1:9000`,
		Args: cobra.NoArgs,
		RunE: action(func(ctx context.Context, out *output, _ []string) error {
			settings, err := out.settings()
			if err != nil {
				return err
			}
			log := slog.New(slog.NewTextHandler(out.stderr, nil))
			if out.json {
				log = slog.New(slog.NewJSONHandler(out.stderr, nil))
			}
			return out.withStation(settings, func(st *station.Station) error {
				d, err := daemon.Listen(st, log)
				if err != nil {
					return err
				}
				return d.Serve(ctx)
			})
		}),
	}
	addSettingsFlags(command)
	addRecordFlag(command)
	command.Flags().String("listen", "", "the `ADDR` to listen on (default 127.0.0.1:8731); any but loopback needs TRISTIM_SERVE_TOKEN")
	bindSetting(command.Flags(), "listen", "serve.listen")
	return command
}
