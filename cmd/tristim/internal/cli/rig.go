package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/warn"
)

// settingKey is the annotation that names the setting which a flag overrides.
const settingKey = "setting"

func bindSetting(flags *pflag.FlagSet, flag, key string) {
	cobra.CheckErr(flags.SetAnnotation(flag, settingKey, []string{key}))
}

// addSettingsFlags gives a command and those below it the flags that choose a station.
func addSettingsFlags(command *cobra.Command) {
	flags := command.PersistentFlags()
	flags.String("config", "", "the settings `FILE` (default "+config.FileName+" here, in the user's settings or in /etc/tristim)")
	flags.String("data", "", "the data folder `DIR` (default ~/tristim-data)")
	flags.Bool("sim", false, "use the simulated rig")
	bindSetting(flags, "data", "data")
	bindSetting(flags, "sim", "simulator.enabled")
}

// addRigFlags adds those, and the flags of a command that drives instruments.
func addRigFlags(command *cobra.Command) {
	addSettingsFlags(command)
	addRecordFlag(command)
	command.PersistentFlags().BoolP("yes", "y", false, "take every request to the operator as met")
}

func addRecordFlag(command *cobra.Command) {
	command.PersistentFlags().String("record", "", "log all traffic with the instruments to `FILE`")
}

// addLineFlags adds the flags that choose one serial instrument.
func addLineFlags(command *cobra.Command, role, drivers string) {
	addRigFlags(command)
	flags := command.PersistentFlags()
	flags.String("driver", "", "the driver's `NAME`: "+drivers)
	flags.String("port", "", "the serial `PORT`, or an INDI server's HOST:PORT")
	flags.Int("baud", 0, "the baud `RATE` (default: the driver's usual one)")
	flags.String("timeout", "", "the longest `TIME` to wait for the instrument, such as 30s")
	for _, flag := range []string{"driver", "port", "baud", "timeout"} {
		bindSetting(flags, flag, role+"."+flag)
	}
}

func (o *output) flag(name string) string {
	if flag := o.command.Flags().Lookup(name); flag != nil {
		return flag.Value.String()
	}
	return ""
}

func (o *output) settings() (*config.Config, error) {
	overrides := map[string]*pflag.Flag{}
	o.command.Flags().VisitAll(func(flag *pflag.Flag) {
		for _, key := range flag.Annotations[settingKey] {
			overrides[key] = flag
		}
	})
	settings, err := config.Load(o.flag("config"), overrides)
	if err == nil {
		o.warn(settings.Warnings)
	}
	return settings, err
}

// withStation opens the station for work, and releases the instruments whatever happens.
func (o *output) withStation(settings *config.Config, work func(*station.Station) error) error {
	var recorder *traffic.Recorder
	if path := o.flag("record"); path != "" {
		// A log is written as it happens, not atomically, because it matters most after a crash.
		log, err := os.Create(path)
		if err != nil {
			return err
		}
		defer log.Close()
		recorder = traffic.NewRecorder(log)
	}
	st, err := station.Open(settings, recorder)
	if err != nil {
		return err
	}
	err = work(st)
	if closing := st.Close(); closing != nil && !errors.Is(err, devices.ErrDisconnected) {
		o.warn(warn.List{warn.Caution("instrument-not-closed", "%v", closing)})
	}
	return err
}

// onRig runs a job with the terminal as its operator, on the station that the command's flags choose.
func onRig[T any](ctx context.Context, o *output, spec jobs.Spec) (*T, station.Folder, error) {
	settings, err := o.settings()
	if err != nil {
		return nil, "", err
	}
	encoded, err := o.runJob(ctx, settings, spec)
	if err != nil {
		return nil, "", err
	}
	var result T
	return &result, station.Folder(settings.Data), json.Unmarshal(encoded, &result)
}

// runJob goes through the data folder's daemon if one is running, unless the command names an instrument of its own.
func (o *output) runJob(ctx context.Context, settings *config.Config, spec jobs.Spec) (result json.RawMessage, err error) {
	operator := newTerminal(o)
	defer operator.clear()
	client, err := daemon.Find(station.Folder(settings.Data), settings.Serve.Token)
	switch {
	case err != nil:
		return nil, err
	case client == nil || o.flag("port") != "" || o.flag("driver") != "" || o.flag("sync") != "":
		err = o.withStation(settings, func(st *station.Station) error {
			result, err = jobs.Run(station.WithOperator(ctx, operator), st, spec)
			return err
		})
		return result, err
	case o.flag("record") != "":
		return nil, errors.New("the daemon has the rig, so only it can record: start tristim serve with --record")
	}
	job, err := client.Submit(ctx, spec)
	if err != nil {
		return nil, err
	}
	o.step(fmt.Sprintf("Job %s of the daemon at %s", job.ID, client.URL))
	return client.Follow(ctx, job, operator)
}
