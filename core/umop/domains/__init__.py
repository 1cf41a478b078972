"""The paper's domains as NADL text: one pure function a domain. `umop generate` checks the sizes."""
