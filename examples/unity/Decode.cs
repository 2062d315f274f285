// The same program as examples/c/decode.c, outside Unity:
//   mcs Decode.cs Decoder.cs && mono Decode.exe MODEL.bin SAMPLES.f8
// with the file of geobci.get_library() beside Decode.exe.
using System;
using System.Globalization;
using System.IO;

static class Decode
{
    const int Chunk = 32;

    static int Main(string[] paths)
    {
        try
        {
            if (paths.Length != 2) throw new ArgumentException("Usage: Decode MODEL.bin SAMPLES.f8");
            using (var decoder = new Geobci.Decoder(File.ReadAllBytes(paths[0]), Chunk))
                Print(decoder, File.ReadAllBytes(paths[1]));
            return 0;
        }
        catch (Exception error)
        {
            Console.Error.WriteLine(error.Message);
            return 2;
        }
    }

    static void Print(Geobci.Decoder decoder, byte[] recording)
    {
        var chunk = new double[Chunk * decoder.Channels.Length];
        int row = decoder.Channels.Length * sizeof(double);
        if (recording.Length % row != 0)
            throw new ArgumentException("The file is not a whole number of the model's samples.");
        for (int first = 0; first < recording.Length; first += Chunk * row)
        {
            int bytes = Math.Min(Chunk * row, recording.Length - first);
            Buffer.BlockCopy(recording, first, chunk, 0, bytes);
            for (int w = 0, windows = decoder.Push(chunk, bytes / row); w < windows; ++w)
            {
                for (int k = 0; k < decoder.Classes.Length; ++k)
                    Console.Write(decoder.Probability(w, k).ToString("G17", CultureInfo.InvariantCulture) + " ");
                Console.WriteLine(decoder.Command(w).ToString(CultureInfo.InvariantCulture));
            }
        }
    }
}
