// Membrane computes entanglement growth and operator spreading in noisy
// Majorana chains. Run it with --help for the commands.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"membrane/gpu"
	"membrane/internal/backends"
	"membrane/internal/cli"
	"membrane/internal/run/folder"
)

// commands lists every command that runs a job, in the order of the help.
func commands() []command.Command {
	return []command.Command{
		relaxCommand(),
		tensionCommand(),
		constantsCommand(),
		predictCommand(),
		frontCommand(),
		saddleCommand(),
		stringsCommand(),
		butterflyCommand(),
		purityCommand(),
		figuresCommand(),
		benchCommand(),
		devicesCommand(),
		selftestCommand(),
	}
}

func newApp(commands []command.Command, stdout, stderr io.Writer) *cli.App {
	app := &cli.App{
		Name:      "membrane",
		HelpName:  "membrane",
		Usage:     "entanglement growth and operator spreading in noisy Majorana chains",
		Version:   folder.ThisBuild().Version,
		Writer:    stdout,
		ErrWriter: stderr,
	}
	for _, c := range commands {
		app.Commands = append(app.Commands, c.CLI(backends.Open))
	}
	app.Commands = append(app.Commands, command.Merge(commands, backends.Open), command.Completion())
	return app
}

// versionLine names the release, the toolchain and the backends that are built in.
func versionLine() string {
	build, built := folder.ThisBuild(), "cpu"
	if gpu.Built {
		built = "cpu,cuda"
	}
	return strings.TrimSpace(fmt.Sprintln("membrane", build.Version, build.Platform, build.Go, built, build.Revision))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return command.Main(ctx, newApp(commands(), stdout, stderr), args)
}

func main() {
	cli.VersionPrinter = func(*cli.Context) { fmt.Println(versionLine()) }
	os.Exit(run(context.Background(), os.Args, os.Stdout, os.Stderr))
}
