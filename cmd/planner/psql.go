package main

import (
	"errors"
	"net/url"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
)

// psql hands the terminal, or a script, to psql.
func psql(cmd *cobra.Command, c connection, script string) error {
	program := "psql"
	if c.private != nil {
		program = c.private.Tool(program)
	}
	program, err := exec.LookPath(program)
	if err != nil {
		return errors.New("psql is not installed. Install PostgreSQL's client, or give the query as an argument")
	}
	// Anyone on the machine can read a process's arguments.
	address, password := splitPassword(c.url)
	client := exec.Command(program, "--dbname", address)
	client.Env = append(os.Environ(), "PGOPTIONS=-c search_path=cutplan,public "+os.Getenv("PGOPTIONS"))
	if password != "" {
		client.Env = append(client.Env, "PGPASSWORD="+password)
	}
	client.Stdin, client.Stdout, client.Stderr = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	if script != "" {
		client.Args = append(client.Args, "--no-psqlrc", "--single-transaction", "--set", "ON_ERROR_STOP=1", "--file", "-")
		client.Stdin = strings.NewReader(script)
	}
	// Ctrl-C is for psql, however often it comes. This process must outlive it.
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	err = client.Run()
	if _, ended := errors.AsType[*exec.ExitError](err); ended {
		return exitStatus(exitFailure)
	}
	return err
}

var (
	passwordSetting = regexp.MustCompile(`(?:^|\s)password\s*=\s*(?:'((?:\\.|[^'\\])*)'|((?:\\.|[^\s\\])*))`)
	escapedLetter   = regexp.MustCompile(`\\(.)`)
	// The URL of a database may list several hosts, which net/url refuses.
	urlParts = regexp.MustCompile(`(?s)^(postgres(?:ql)?://)(?:([^:/?]*)(?::([^/?]*))?@)?([^?]*)\??(.*)$`)
)

// splitPassword takes the password out of a database's URL or keyword string,
// and with it the options that pgx knows and libpq refuses.
func splitPassword(address string) (rest, password string) {
	parts := urlParts.FindStringSubmatch(address)
	if parts == nil {
		for _, match := range passwordSetting.FindAllStringSubmatch(address, -1) {
			password = escapedLetter.ReplaceAllString(match[1]+match[2], "$1")
		}
		return strings.TrimSpace(passwordSetting.ReplaceAllString(address, "")), password
	}
	scheme, user, password, place := parts[1], parts[2], parts[3], parts[4]
	var options []string
	for option := range strings.SplitSeq(parts[5], "&") {
		name, value, _ := strings.Cut(option, "=")
		switch {
		case name == "password":
			password = value
		case name == "", name == "default_query_exec_mode", strings.HasPrefix(name, "pool_"), strings.HasSuffix(name, "_cache_capacity"):
		default:
			options = append(options, option)
		}
	}
	if user != "" {
		place = user + "@" + place
	}
	if len(options) > 0 {
		place += "?" + strings.Join(options, "&")
	}
	if plain, err := url.PathUnescape(password); err == nil {
		password = plain
	}
	return scheme + place, password
}
