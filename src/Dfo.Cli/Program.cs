return await new System.CommandLine.RootCommand("Derivative-free optimization.").Parse(args).InvokeAsync();
