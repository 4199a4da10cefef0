package main

import (
	"github.com/spf13/cobra"

	"cutplan/internal/report"
)

// reportOptionFlags adds the flags that adjust reports, for every command that writes them.
func reportOptionFlags(cmd *cobra.Command) *report.Options {
	var options report.Options
	parsedFlag(cmd, "paper", "a4 or letter (default: letter for a material in inches, or else a4)", &options.Paper, report.ParsePaper, "a4", "letter")
	parsedFlag(cmd, "labels-per", "a label for each part or each stack (default: part, up to 10,000 labels)",
		&options.LabelsPer, report.ParseLabelsPer, "part", "stack")
	parsedFlag(cmd, "label-stock", "a sheet of labels (l7160, l7163, 5160, 5163) or a roll's size, such as 100x50mm (default: l7160, or 5163 on letter)",
		&options.LabelStock, report.ParseLabelStock, "l7160", "l7163", "5160", "5163", "100x50mm", "4x2in")
	return &options
}

// parsedFlag adds a flag whose value is checked with the rest of the command
// line, before any work is done.
func parsedFlag[T any](cmd *cobra.Command, name, usage string, value *T, parse func(string) (T, error), offers ...string) {
	cmd.Flags().Var(parsed[T]{value, parse}, name, usage)
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(offers, cobra.ShellCompDirectiveNoFileComp))
}

type parsed[T any] struct {
	value *T
	parse func(string) (T, error)
}

func (parsed[T]) String() string { return "" }
func (parsed[T]) Type() string   { return "name" }

func (p parsed[T]) Set(text string) (err error) {
	*p.value, err = p.parse(text)
	return err
}
