package batch

import "runtime/debug"

// release must change whenever a study could give other results, since parts are matched by it.
var release = "3.0.0"

// Version returns the release, with the commit if the build recorded one.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				return release + "+" + s.Value[:min(len(s.Value), 12)]
			}
		}
	}
	return release
}
