package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
)

// readInput reads a file named on the command line, or standard input for "-",
// and puts its name before any error.
func readInput[T any](cmd *cobra.Command, path string, read func(io.Reader) (T, error)) (T, error) {
	var none T
	source := cmd.InOrStdin()
	if path == "-" {
		path = "standard input"
	} else {
		file, err := os.Open(path)
		var failed *fs.PathError
		if errors.As(err, &failed) {
			return none, cutting.BadInput("%s: %w", path, failed.Err)
		}
		defer file.Close()
		source = file
	}
	result, err := read(source)
	if err != nil {
		return none, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

// completeJSON offers JSON files to the shell's completion.
func completeJSON(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return []cobra.Completion{"json"}, cobra.ShellCompDirectiveFilterFileExt
}
