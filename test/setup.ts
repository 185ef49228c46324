import fc from "fast-check";

// A fixed seed keeps runs repeatable; set SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20240310) });

// The whole default credential chain would probe a cloud metadata address.
process.env.AZURE_TOKEN_CREDENTIALS = "EnvironmentCredential";
