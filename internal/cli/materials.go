package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/ingest"
)

type materialsOptions struct {
	config string
	json   bool
}

func materialsCommand() *cobra.Command {
	var o materialsOptions
	cmd := &cobra.Command{
		Use:     "materials [NAME]",
		Short:   "List the materials, or show one with the source of each constant",
		Example: "  pipewarden materials\n  pipewarden materials grade-91",
		Args:    cobra.MaximumNArgs(1),
		RunE:    o.run,
	}
	cmd.Flags().StringVarP(&o.config, "config", "c", "", "also the materials of this configuration `file`")
	cmd.Flags().BoolVar(&o.json, "json", false, "print JSON")
	return cmd
}

func (o *materialsOptions) run(cmd *cobra.Command, args []string) error {
	materials, err := o.load()
	if err != nil {
		return err
	}
	var names []string
	var chosen []materialSummary
	for i, material := range materials {
		names = append(names, material.Name)
		if len(args) == 0 || ingest.ChannelKey(args[0]) == ingest.ChannelKey(material.Name) {
			chosen = append(chosen, summariseMaterial(&materials[i]))
		}
	}
	switch {
	case len(chosen) == 0:
		return usageError{fmt.Errorf("no material is called %q; there are %s", args[0], strings.Join(names, ", "))}
	case o.json:
		return printJSON(cmd.OutOrStdout(), map[string]any{"materials": chosen})
	case len(args) == 0:
		return printMaterialList(cmd.OutOrStdout(), chosen)
	default:
		printMaterial(cmd.OutOrStdout(), chosen[0])
		return nil
	}
}

func (o *materialsOptions) load() ([]configs.Material, error) {
	if o.config == "" {
		return configs.BuiltInMaterials(), nil
	}
	config, err := loadConfig(o.config, configs.Offline)
	if err != nil {
		return nil, err
	}
	return config.Materials, nil
}

// materialSummary is a material as the command shows it.
type materialSummary struct {
	Name      string             `json:"name"`
	Title     string             `json:"title"`
	Constants []configs.Constant `json:"constants"`
	// Lacks has, for each of the materialUses, the keys that it needs and the material does not give.
	Lacks map[string][]string `json:"lacks"`
}

// materialUses are what a point can compute from a material, in the order in which they are shown.
var materialUses = []string{
	"itoh-sakane", "mises-strain", "fatemi-socie", "gough", "bore", "creep", "local stress", "nmcfl", "mod-nmcfl",
}

func summariseMaterial(m *configs.Material) materialSummary {
	summary := materialSummary{Name: m.Name, Title: m.Title, Constants: m.Constants, Lacks: map[string][]string{}}
	for _, use := range materialUses {
		summary.Lacks[use] = missingKeys(m, use)
	}
	return summary
}

// missingKeys returns the keys that a material lacks for one of the materialUses.
func missingKeys(m *configs.Material, use string) []string {
	absent := func(keys ...string) []string {
		return slices.DeleteFunc(keys, func(key string) bool {
			return slices.ContainsFunc(m.Constants, func(c configs.Constant) bool { return c.Key == key })
		})
	}
	model := damage.DefaultModel()
	switch use {
	case "bore":
		return absent("youngs_modulus", "expansion", "diffusivity")
	case "creep":
		return absent("creep")
	case "local stress":
		return absent("youngs_modulus", "cyclic")
	case "nmcfl", "mod-nmcfl":
		model.Creep = damage.CreepRule(use)
		return model.Lacks(&m.Material, damage.Site{})
	default:
		model.Criterion = damage.Criterion(use)
		// The copy makes the JSON an empty list instead of null.
		return append([]string{}, model.Lacks(&m.Material, damage.Site{})...)
	}
}

func printMaterialList(out io.Writer, materials []materialSummary) error {
	table := newTable(out)
	fmt.Fprintln(table, "NAME\tWHAT")
	for _, m := range materials {
		fmt.Fprintf(table, "%s\t%s\n", m.Name, m.Title)
	}
	return table.Flush()
}

func printMaterial(out io.Writer, m materialSummary) {
	fmt.Fprintf(out, "%s: %s\n", m.Name, m.Title)
	for _, c := range m.Constants {
		fmt.Fprintf(out, "\n%s\n%s\n", wrap(c.Key+": "+c.Value, ""), wrap(c.Source, "    "))
	}
	fmt.Fprintln(out, "\nfor")
	for _, use := range materialUses {
		if lacks := m.Lacks[use]; len(lacks) > 0 {
			describe(out, use, "lacks %s", strings.Join(lacks, ", "))
		} else {
			describe(out, use, "complete")
		}
	}
}
