// Expand writes every variant of every kernel into a folder, for glslangValidator.
package main

import (
	"log"
	"os"
	"path/filepath"

	"backdraft/shaders"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: expand DIR")
	}
	for _, name := range shaders.Names() {
		kernel, err := shaders.Load(name)
		if err != nil {
			log.Fatal(err)
		}
		for _, defines := range kernel.Variants() {
			source, err := kernel.Source(defines)
			if err == nil {
				err = os.WriteFile(filepath.Join(os.Args[1], kernel.Variant(defines)+".comp"), []byte(source), 0o644)
			}
			if err != nil {
				log.Fatal(err)
			}
		}
	}
}
