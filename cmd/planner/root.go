package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// commands makes the top-level commands. Each file adds its own with register.
var commands []func() *cobra.Command

func register(command func() *cobra.Command) { commands = append(commands, command) }

// newRoot builds the command tree. It calls understood once the command line
// has been accepted, so that any earlier error is known to be one of usage.
func newRoot(understood func()) *cobra.Command {
	root := &cobra.Command{
		Use:   "planner",
		Short: "Plan the cutting of sheets, bars and reels with the least waste",
		Long: `Plan the cutting of sheets, bars and reels with the least waste.

Exit status: 0 done, 1 failure, 2 bad input or usage, 3 a plan was made but
something is short.`,
		Example: `  planner demo                        plan a sample plant
  planner solve job.json > plan.json  plan one job, with no database
  planner import orders orders.xlsx   load order lines
  planner run                         plan all open orders now
  planner serve                       plan every night, and serve the pages`,
		Version:       currentBuild().Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	root.InitDefaultCompletionCmd()
	prepare(root, understood)
	return root
}

func prepare(command *cobra.Command, understood func()) {
	if action := command.RunE; action != nil {
		command.RunE = func(cmd *cobra.Command, args []string) error {
			understood()
			return action(cmd, args)
		}
	} else if command.Run == nil {
		// Left alone, cobra answers a mistyped subcommand with help and success.
		command.Args = noSubcommand
		command.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	for _, child := range command.Commands() {
		prepare(child, understood)
	}
}

func noSubcommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q. Did you mean %s?", args[0], strings.Join(near, " or "))
	}
	return fmt.Errorf("unknown command %q", args[0])
}

// exactly accepts one argument for each name, and names the one that is missing.
func exactly(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < len(names) {
			return fmt.Errorf("%s is missing", names[len(args)])
		} else if len(args) > len(names) {
			return fmt.Errorf("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}
