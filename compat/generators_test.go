package compat

// This file runs the code generators that go.mod pins as tools. Their output goes
// into an overlay, so what is tested is always what they write today.

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bufbuild/protocompile"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/pluginpb"

	// Only overlays import these, and go mod tidy does not see an overlay.
	_ "connectrpc.com/connect"
	_ "github.com/gorilla/sessions"
	_ "github.com/oapi-codegen/runtime"
)

const thisModule = "github.com/julienschmidt/httprouter/compat"

// generatedSources returns the packages petapi, greetv1 and greetv1connect, by file name.
func generatedSources(t *testing.T) map[string]string {
	sources := protobufSources(t, "greet.proto", "protoc-gen-go", "protoc-gen-connect-go")
	sources["petapi/petapi.go"] = openAPISource(t, "pets.yaml", "petapi")
	return sources
}

func openAPISource(t *testing.T, name, pkg string) string {
	// go test only runs again for a changed file that the test itself has looked at.
	spec := filepath.Join("testdata", name)
	if _, err := os.Stat(spec); err != nil {
		t.Fatal(err)
	}
	return string(runTool(t, nil, "oapi-codegen", "-generate", "types,std-http-server", "-package", pkg, spec))
}

// protobufSources does protoc's part: it parses the file, and hands it to each plugin.
func protobufSources(t *testing.T, name string, plugins ...string) map[string]string {
	compiler := protocompile.Compiler{Resolver: &protocompile.SourceResolver{ImportPaths: []string{"testdata"}}}
	files, err := compiler.Compile(t.Context(), name)
	if err != nil {
		t.Fatal(err)
	}
	request, err := proto.Marshal(&pluginpb.CodeGeneratorRequest{
		FileToGenerate: []string{name},
		Parameter:      proto.String("module=" + thisModule),
		ProtoFile:      []*descriptorpb.FileDescriptorProto{protodesc.ToFileDescriptorProto(files[0])},
	})
	if err != nil {
		t.Fatal(err)
	}
	sources := map[string]string{}
	for _, plugin := range plugins {
		var reply pluginpb.CodeGeneratorResponse
		if err := proto.Unmarshal(runTool(t, request, plugin), &reply); err != nil || reply.Error != nil {
			t.Fatal(plugin, err, reply.GetError())
		}
		for _, file := range reply.GetFile() {
			sources[file.GetName()] = file.GetContent()
		}
	}
	return sources
}

func runTool(t *testing.T, input []byte, args ...string) []byte {
	var complaints strings.Builder
	cmd := exec.Command("go", append([]string{"tool"}, args...)...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", args[0], err, &complaints)
	}
	return out
}
