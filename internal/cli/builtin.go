package cli

import "github.com/spf13/cobra"

// builtinExamples are for the commands that cobra makes, by their names.
var builtinExamples = map[string]string{
	"help":       "  pipewarden help assess",
	"completion": "  source <(pipewarden completion bash)",
	"bash":       "  pipewarden completion bash > ~/.local/share/bash-completion/completions/pipewarden",
	"zsh":        "  pipewarden completion zsh > \"${fpath[1]}/_pipewarden\"",
	"fish":       "  pipewarden completion fish > ~/.config/fish/completions/pipewarden.fish",
	"powershell": "  pipewarden completion powershell | Out-String | Invoke-Expression",
}

// addBuiltinCommands adds help and completion, with examples. The root's output must be set first.
func addBuiltinCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		example, isBuiltin := builtinExamples[cmd.Name()]
		if !isBuiltin {
			continue
		}
		cmd.Example = example
		for _, shell := range cmd.Commands() {
			shell.Example = builtinExamples[shell.Name()]
		}
	}
}
