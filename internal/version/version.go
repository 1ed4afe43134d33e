// Package version tells which build this is.
package version

import (
	"cmp"
	"runtime/debug"
)

// Set by packaging/deb through the linker. They take the place of what Go recorded.
var release, commit string

// String returns the version and the commit that it was built from, marked if the tree had been modified.
func String() string {
	if release != "" {
		return release + ", commit " + commit
	}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "unknown"
	}
	return describe(info)
}

func describe(info *debug.BuildInfo) string {
	settings := map[string]string{}
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	text := info.Main.Version + ", commit " + cmp.Or(settings["vcs.revision"], "unknown")
	if settings["vcs.modified"] == "true" {
		text += " (modified)"
	}
	return text
}
