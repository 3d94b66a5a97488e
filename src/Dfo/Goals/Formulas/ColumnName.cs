namespace Dfo.Goals.Formulas;

/// <summary>How a formula names a column of data whose title is no name: in quotes, or by its number after $.</summary>
internal static class ColumnName
{
    /// <summary>Whether the name can only be a column's.</summary>
    public static bool IsOne(string name) => name is ['"' or '$', ..];

    public static string Quoted(string title) => $"\"{title.Replace("\"", "\"\"")}\"";

    /// <summary>The name without its quotes, if it has any.</summary>
    public static string Title(string name) => name is ['"', .. var inside, '"'] ? inside.Replace("\"\"", "\"") : name;
}
