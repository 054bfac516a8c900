// The handle on a device: its addresses, profile, accounts and clock, and the names of test material.
export { dial, type SocketEnds } from '../clients/common/network.js';
export { httpsRequest, type HttpsEndpoint } from '../clients/web/https.js';
export { CLOCK_LEAF } from '../dut/clock.js';
export { Dut } from '../dut/dut.js';
export { compulsoryRpcs, serviceRows, type SurveyedService } from '../dut/services.js';
export { bearsTestName, isTestText, TEST_NAMES, testText } from '../dut/test-names.js';
export { accountPlan, Accounts, type Account, type AccountKind } from '../operations/accounts.js';
export { BOOT_TIME_LEAF, noReboot, reboot, requireGnoi } from '../operations/reboot.js';
export { implementsGnsi } from '../platforms/built-in/index.js';
export { AUTHENTICATION_METHOD, GRPC_SERVER } from '../platforms/recipes.js';
export type { ConfigStep, ManagementRecipe, Profile, ServerRecipe, Service, WebRecipe } from '../platforms/schema.js';
export { filledIn, filledRecipe } from '../platforms/templates.js';
export { addressText, type Address } from '../support/address.js';
export { GRPC_SERVICES, type DutConfig, type GrpcServiceName } from '../testbed/dut-config.js';
