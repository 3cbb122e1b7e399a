module github.com/go-parker/parker/examples/clibs

go 1.26.0

require (
	github.com/go-parker/parker v0.0.0
	github.com/stretchr/testify v1.12.1
)

require (
	go.yaml.in/yaml/v3 v3.0.5 // indirect
	golang.org/x/sys v0.50.0 // indirect
)

replace github.com/go-parker/parker => ../..
