// Package version tells which build this is.
package version

import (
	"cmp"
	"runtime/debug"
)

// String returns the module's version and the commit that it was built from.
func String() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "unknown"
	}
	settings := map[string]string{}
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	return info.Main.Version + ", commit " + cmp.Or(settings["vcs.revision"], "unknown")
}
