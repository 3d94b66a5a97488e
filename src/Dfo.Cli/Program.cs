using System.Text;
using Dfo.Cli;

// Results hold symbols such as λ and users' names, which a legacy console encoding would turn into question marks.
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
bool isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return await DfoTool.RunAsync(args, Console.Out, Console.Error, isTerminal);
