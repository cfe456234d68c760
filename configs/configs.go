// Package configs holds the example studies, which `availsim init` writes out.
package configs

import "embed"

// Files has each example as NAME.yaml, beside the tables that it reads.
//
//go:embed *.yaml *.csv
var Files embed.FS
