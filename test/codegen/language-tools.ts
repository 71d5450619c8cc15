// How to build and run a program against each generated client. Each program reads a Load and sends it back, calls
// `find` and `search` with the arguments v0, v1 and so on, and prints the class of the last packing.
import { spawnSync } from 'node:child_process';

// Debian's httpx is for Debian's Python, which need not be the first on PATH.
export const PYTHON = spawnSync('python3', ['-c', 'import httpx']).status === 0 ? 'python3' : '/usr/bin/python3';

// With the empty cache folder that tests get, Go would build its standard library on every run.
const GOCACHE = spawnSync('go', ['env', 'GOCACHE'], { encoding: 'utf8' }).stdout?.trim();

/** The name under which Redocly's clients take the awkward contract's API key. */
const SCHEME = 'a____leaked_______b';

const python = `
import inspect, sys
from client import Client
api = Client(sys.argv[1], auth={"api_key": {"${SCHEME}": "secret"}})
load = api.get_load()
api.put_load(load)
def arguments(method):
    names = list(inspect.signature(method).parameters)[:-4]
    return {name: f"v{index}" for index, name in enumerate(names)}
api.find(**arguments(api.find))
api.search(**arguments(api.search))
print(type(load.packings[-1]).__name__)`;

const go = `package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"reflect"

	client "example.com/consumer/sdk/go"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func main() {
	ctx := context.Background()
	keys := map[string]func() string{"${SCHEME}": func() string { return "secret" }}
	api := client.New(client.Config{ServerURL: os.Args[1], Auth: client.Auth{APIKey: keys}})
	load, err := api.GetLoad(ctx)
	check(err)
	check(api.PutLoad(ctx, load))
	find := reflect.ValueOf(api.Find)
	args := []reflect.Value{reflect.ValueOf(ctx)}
	for index := 1; index < find.Type().NumIn(); index++ {
		args = append(args, reflect.ValueOf(fmt.Sprint("v", index-1)))
	}
	find.Call(args)
	search := reflect.ValueOf(api.Search2)
	params := reflect.New(search.Type().In(1).Elem())
	for index := 0; index < params.Elem().NumField(); index++ {
		value := fmt.Sprint("v", index)
		params.Elem().Field(index).Set(reflect.ValueOf(&value))
	}
	search.Call([]reflect.Value{reflect.ValueOf(ctx), params})
	data, err := json.Marshal(load.Packings[len(load.Packings)-1])
	check(err)
	packing, err := client.UnmarshalPacking(data)
	check(err)
	fmt.Println(reflect.TypeOf(packing).Name())
}`;

const java = `
import awkwardaleakedcodingutf7.Client;
import java.util.Arrays;
import java.util.stream.IntStream;

public class Main {
  public static void main(String[] args) throws Exception {
    var auth = new Client.Auth().apiKey("${SCHEME}", "secret");
    var api = new Client(new Client.Config().serverUrl(args[0]).auth(auth));
    var load = api.getLoad();
    api.putLoad(load);
    var find = Arrays.stream(Client.class.getMethods()).filter(each -> each.getName().equals("find")).findAny().get();
    find.invoke(api, IntStream.range(0, find.getParameterCount()).mapToObj(index -> "v" + index).toArray());
    var params = new Client.SearchParams2();
    var fields = params.getClass().getFields();
    for (int index = 0; index < fields.length; index++) fields[index].set(params, "v" + index);
    api.search(params);
    System.out.println(load.packings().get(load.packings().size() - 1).getClass().getSimpleName());
  }
}`;

const php = `<?php
require 'sdk/php/client.php';
use AwkwardALeakedCodingUtf7\\{Client, Config};
$api = new Client(new Config(serverUrl: $argv[1], auth: ['apiKey' => ['${SCHEME}' => 'secret']]));
$load = $api->getLoad();
$api->putLoad($load);
foreach (['find', 'search'] as $method) {
    $count = (new ReflectionMethod($api, $method))->getNumberOfParameters() - 1;
    $api->$method(...array_map(fn ($index) => "v$index", range(0, $count - 1)));
}
echo (new ReflectionClass(end($load->packings)))->getShortName(), "\\n";`;

/** `probe` tells whether the tools are there. The last of `commands` is given the server's address. */
export const TOOLS = {
  python: {
    probe: [PYTHON, ['-c', 'import httpx']],
    files: { 'main.py': python },
    env: { PYTHONPATH: 'sdk/python' },
    commands: [
      [PYTHON, '-W', 'error', '-m', 'py_compile', 'sdk/python/client.py'],
      [PYTHON, 'main.py'],
    ],
  },
  go: {
    probe: ['go', ['version']],
    files: { 'main.go': go, 'go.mod': 'module example.com/consumer\n\ngo 1.19\n' },
    env: { GOCACHE, GOPROXY: 'off', CGO_ENABLED: '0' },
    commands: [
      ['go', 'vet', './sdk/go'],
      ['go', 'run', '.'],
    ],
  },
  java: {
    probe: ['javac', ['-version']],
    files: { 'Main.java': java },
    commands: [
      ['javac', '-encoding', 'UTF-8', '-Xlint:dep-ann', '-d', 'classes', 'sdk/java/Client.java', 'Main.java'],
      ['java', '-cp', 'classes', 'Main'],
    ],
  },
  php: {
    probe: ['php', ['-r', 'exit(extension_loaded("curl") ? 0 : 1);']],
    files: { 'main.php': php },
    commands: [['php', '-d', 'error_reporting=-1', 'main.php']],
  },
};
