package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/internal/cli/scaffold"
)

// channelFinder is one kind of place in which init can look for channels.
type channelFinder interface {
	addFlags(cmd *cobra.Command)
	// chosen reports whether the command line asks for this kind of place.
	chosen(args []string) bool
	find(cmd *cobra.Command, args []string) (scaffold.Findings, error)
}

type initOptions struct {
	out     string
	finders []channelFinder
}

func initCommand() *cobra.Command {
	o := initOptions{finders: []channelFinder{recordingFinder{}, &mqttFinder{}}}
	cmd := &cobra.Command{
		Use:   "init (RECORDING... | --mqtt URL)",
		Short: "Write a first configuration for the channels in a recording or on a broker",
		Long: "Init reads recordings, or listens to a broker, " +
			"and prints a configuration with the channels and units that it found.\n" +
			"What it cannot know is marked TODO, and check names each of those until it is given.",
		Example: "  pipewarden init --out plant.yaml january.csv\n" +
			"  pipewarden init --out plant.yaml --mqtt tcp://127.0.0.1:1883 --listen 1m\n" +
			"  pipewarden check --config plant.yaml",
		RunE: o.run,
	}
	cmd.Flags().StringVarP(&o.out, "out", "o", "", "write to this new `file` instead of standard output")
	for _, finder := range o.finders {
		finder.addFlags(cmd)
	}
	return cmd
}

func (o *initOptions) run(cmd *cobra.Command, args []string) error {
	if _, err := os.Stat(o.out); err == nil {
		return usageError{fmt.Errorf("%s exists already; name another file with --out", o.out)}
	}
	var chosen []channelFinder
	for _, finder := range o.finders {
		if finder.chosen(args) {
			chosen = append(chosen, finder)
		}
	}
	if len(chosen) != 1 {
		return usageError{errors.New("name recordings, or a broker with --mqtt")}
	}
	found, err := chosen[0].find(cmd, args)
	if err != nil {
		return err
	}
	if o.out == "" {
		return scaffold.Write(cmd.OutOrStdout(), found)
	}
	if err := writeNewConfig(o.out, found); err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(),
		"Wrote %s. Give the keys marked TODO, then run: pipewarden check --config %[1]s\n", o.out)
	return nil
}

func writeNewConfig(path string, found scaffold.Findings) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	return errors.Join(scaffold.Write(file, found), file.Close())
}
