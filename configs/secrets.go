package configs

import "strings"

// secret is the value of the key name, or the content of the file at name_file. It is noted for redaction.
func (n node) secret(name string) string {
	direct := n.field(name)
	file := n.field(name + "_file")
	var value string
	if !file.given() || direct.overridden() && direct.value.layer >= file.value.layer {
		value = direct.text()
	} else {
		file.expect(!direct.given() || file.overridden(), "give %s or %s_file, not both", name, name)
		value = strings.TrimRight(string(file.fileContent()), "\r\n")
	}
	if value != "" {
		n.doc.secrets = append(n.doc.secrets, value)
	}
	return value
}
