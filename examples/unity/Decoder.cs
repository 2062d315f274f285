// geobci's decoder for Unity, Mono and .NET. Put this file among your scripts, and the file of
// geobci.get_library() into Assets/Plugins. geobci.h describes each call.
using System;
using System.Runtime.InteropServices;
using System.Text;

namespace Geobci
{
    public sealed class Decoder : IDisposable
    {
        public const int NoCommand = -1;

        public readonly string[] Channels, Classes, Commands;
        public readonly double Rate;

        readonly Handle handle;
        readonly double[] probabilities;
        readonly long[] commands;

        // The model is a file of `geobci export`. In Unity, name it pilot.bytes and pass a
        // TextAsset's bytes. No chunk may be longer than mostSamples.
        public Decoder(byte[] model, int mostSamples)
        {
            Check(geobci_open(model, (UIntPtr)model.Length, 0, out handle));
            Channels = Names(0);
            Classes = Names(1);
            Commands = Names(2);
            Rate = geobci_rate(handle);
            commands = new long[(int)geobci_capacity(handle, (UIntPtr)mostSamples)];
            probabilities = new double[commands.Length * Classes.Length];
        }

        // Each takes a row for each sample, and returns how many windows those completed.
        // Neither makes garbage.
        public int Push(float[] chunk, int samples) { return Push(chunk, samples, true); }
        public int Push(double[] chunk, int samples) { return Push(chunk, samples, false); }

        // Of a window of the last push.
        public double Probability(int window, int classIndex)
        {
            return probabilities[window * Classes.Length + classIndex];
        }
        public int Command(int window) { return (int)commands[window]; }

        // Returns sentences on what seems wrong with the cap. Show them.
        public string[] TakeBaseline(float[] rest)
        {
            Check(geobci_take_baseline_f32(handle, rest, (UIntPtr)(rest.Length / Channels.Length)));
            return Names(3);
        }

        public void Restart() { Check(geobci_restart(handle)); }
        public void Dispose() { handle.Dispose(); }

        int Push(Array chunk, int samples, bool floats)
        {
            if (samples < 0 || samples > chunk.Length / Channels.Length)
                throw new ArgumentException("The chunk holds fewer samples than that.");
            GCHandle first = GCHandle.Alloc(probabilities, GCHandleType.Pinned);
            GCHandle second = GCHandle.Alloc(commands, GCHandleType.Pinned);
            try
            {
                var rows = new Decisions
                {
                    capacity = (UIntPtr)commands.Length,
                    probabilities = first.AddrOfPinnedObject(),
                    commands = second.AddrOfPinnedObject(),
                };
                UIntPtr count = (UIntPtr)samples, windows;
                Check(floats
                    ? geobci_push_f32(handle, (float[])chunk, count, ref rows, out windows)
                    : geobci_push_f64(handle, (double[])chunk, count, ref rows, out windows));
                return (int)windows;
            }
            finally
            {
                first.Free();
                second.Free();
            }
        }

        string[] Names(int list)
        {
            var names = new string[(int)geobci_count(handle, list)];
            for (int i = 0; i < names.Length; ++i)
                names[i] = Text(geobci_name(handle, list, (UIntPtr)i));
            return names;
        }

        static void Check(int status)
        {
            if (status != 0) throw new InvalidOperationException(Text(geobci_error()));
        }

        static string Text(IntPtr utf8)
        {
            int length = 0;
            while (Marshal.ReadByte(utf8, length) != 0) ++length;
            var bytes = new byte[length];
            Marshal.Copy(utf8, bytes, 0, length);
            return Encoding.UTF8.GetString(bytes);
        }

        sealed class Handle : SafeHandle
        {
            public Handle() : base(IntPtr.Zero, true) { }
            public override bool IsInvalid { get { return handle == IntPtr.Zero; } }
            protected override bool ReleaseHandle()
            {
                geobci_close(handle);
                return true;
            }
        }

        [StructLayout(LayoutKind.Sequential)]
        struct Decisions
        {
            public UIntPtr capacity;
            public IntPtr probabilities, commands, ends, artifact, intent;
        }

        const string Library = "geobci";
        [DllImport(Library)] static extern IntPtr geobci_error();
        [DllImport(Library)] static extern int geobci_open(byte[] bytes, UIntPtr size, uint flags, out Handle decoder);
        [DllImport(Library)] static extern void geobci_close(IntPtr decoder);
        [DllImport(Library)] static extern UIntPtr geobci_count(Handle decoder, int list);
        [DllImport(Library)] static extern IntPtr geobci_name(Handle decoder, int list, UIntPtr index);
        [DllImport(Library)] static extern double geobci_rate(Handle decoder);
        [DllImport(Library)] static extern UIntPtr geobci_capacity(Handle decoder, UIntPtr samples);
        [DllImport(Library)] static extern int geobci_push_f32(Handle decoder, float[] chunk, UIntPtr samples, ref Decisions rows, out UIntPtr windows);
        [DllImport(Library)] static extern int geobci_push_f64(Handle decoder, double[] chunk, UIntPtr samples, ref Decisions rows, out UIntPtr windows);
        [DllImport(Library)] static extern int geobci_take_baseline_f32(Handle decoder, float[] rest, UIntPtr samples);
        [DllImport(Library)] static extern int geobci_restart(Handle decoder);
    }
}
