// secs4js, an HSMS library that we did not write. It is installed with the dashboard's packages.
// Its index is avoided, since that loads a native module for serial ports.

const LIB = new URL("../../../../clients/web/node_modules/secs4js/lib/", import.meta.url);
const load = (path) => import(new URL(path, LIB).href);

export const { A, B, BOOLEAN, I2, L, U2, U4 } = await load("helper/Secs2ItemHelper.js");
export const { Secs2ItemParser } = await load("core/secs2item/Secs2ItemParser.js");
export const { HsmsActiveCommunicator } = await load("hsms/HsmsActiveCommunicator.js");
export const { HsmsPassiveCommunicator } = await load("hsms/HsmsPassiveCommunicator.js");
